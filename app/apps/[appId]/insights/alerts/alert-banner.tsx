import { TriangleAlert } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { isFloodAlert } from '@/server/analytics/alerts/floods/flood';
import { formatDay } from '@/server/platform/time/days';
import { useInsight } from '../use-insight';
import { ALERTS, FRESH_DAYS } from './titles';

/** The latest alert of the last week, if there is one. Floods have a warning of their own. */
export function AlertBanner(): ReactNode {
  const { base, today } = useApp();
  const { answer } = useInsight('alerts', { from: formatDay(today - FRESH_DAYS), to: formatDay(today) });
  const latest = answer?.alerts.find((alert) => !isFloodAlert(alert));
  if (!latest) return null;
  return (
    <Link
      href={`${base}/insights/alerts`}
      className="flex items-center gap-1.5 font-medium text-warn hover:underline"
    >
      <TriangleAlert size={14} /> {ALERTS[latest.type].title} on {formatDate(latest.day)}
    </Link>
  );
}
