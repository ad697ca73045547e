'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { ReportPage } from '@/components/report/report-page';
import { useViewLink } from '@/components/report/view';
import { PILL_LINK } from '@/components/ui/tabs';

const INSIGHTS = {
  '': 'Retention',
  '/lift': 'Lift',
  '/experiment': 'Experiments',
  '/goals': 'Goals',
  '/alerts': 'Alerts',
};

export default function InsightsLayout({ children }: { children: ReactNode }): ReactNode {
  const [viewLink, current] = [useViewLink(), usePathname()];
  return (
    <ReportPage title="Insights" filters={['kind']}>
      <nav aria-label="Insights" className="flex flex-wrap gap-0.5">
        {Object.entries(INSIGHTS).map(([path, title]) => (
          <Link
            key={path}
            href={viewLink(`/insights${path}`)}
            aria-current={current.endsWith(`/insights${path}`) ? 'page' : undefined}
            className={PILL_LINK}
          >
            {title}
          </Link>
        ))}
      </nav>
      {children}
    </ReportPage>
  );
}
