'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { ReportPage } from '@/components/report/report-page';
import { useViewLink } from '@/components/report/view';
import { PILL_LINK } from '@/components/ui/tabs';
import { DEVICE_LABELS } from '@/server/model/event';
import { SplitSelect, useSplit } from './split-select';

const INSIGHTS = {
  '': 'Retention',
  '/funnel': 'Funnel',
  '/lift': 'Lift',
  '/experiment': 'Experiments',
  '/goals': 'Goals',
  '/alerts': 'Alerts',
};

export default function InsightsLayout({ children }: { children: ReactNode }): ReactNode {
  const [viewLink, current, by] = [useViewLink(), usePathname(), useSplit()];
  const isAt = (path: string): boolean => current.endsWith(`/insights${path}`);
  // Only a funnel has placements.
  const kept = by === undefined || by === 'name' ? undefined : { by };
  return (
    <ReportPage title="Insights" filters={isAt('/alerts') ? ['kind'] : ['kind', 'trait', ...DEVICE_LABELS]}>
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <nav aria-label="Insights" className="flex flex-wrap gap-0.5">
          {Object.entries(INSIGHTS).map(([path, title]) => (
            <Link
              key={path}
              href={viewLink(`/insights${path}`, kept)}
              aria-current={isAt(path) ? 'page' : undefined}
              className={PILL_LINK}
            >
              {title}
            </Link>
          ))}
        </nav>
        {!isAt('/alerts') && <SplitSelect isFunnel={isAt('/funnel')} />}
      </div>
      {children}
    </ReportPage>
  );
}
