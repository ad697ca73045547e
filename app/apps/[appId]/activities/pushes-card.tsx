import type { ReactNode } from 'react';
import { metricColor, seriesColor } from '@/components/charts/colors';
import { LineChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { ButtonLink } from '@/components/ui/button';
import { EmptyState } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import { formatDay } from '@/server/platform/time/days';
import { InsightCard } from '../insights/insight-card';
import { useInsight } from '../insights/use-insight';

const COUNTS = [
  {
    count: 'accepted',
    title: 'Accepted',
    color: seriesColor(5),
    description: 'Pushes that APNs took. It does not say whether a device got one, or could read it.',
  },
  {
    count: 'tapsAfter',
    title: 'Taps within 5 minutes',
    color: metricColor('taps'),
    description:
      'Taps on an activity at most 5 minutes after an accepted push to it. Some would have come anyway.',
  },
  {
    count: 'failed',
    title: 'Failed',
    color: seriesColor(6),
    description: 'Pushes that APNs refused, or that were given up.',
  },
] as const;

export function PushesCard(): ReactNode {
  const { base, canEdit, today } = useApp();
  return (
    <InsightCard title="Pushes" insight={useInsight('pushes')} terms={[...COUNTS]}>
      {({ days, totals, failures, meta }) =>
        Object.values(totals).every((count) => count === 0) ? (
          <EmptyState
            title="No pushes in this period"
            text="Send them through Tessera, or report the outcomes of your own."
          >
            {canEdit && (
              <ButtonLink small href={`${base}/settings/pushes`}>
                Set up pushes
              </ButtonLink>
            )}
          </EmptyState>
        ) : (
          <div className="grid grid-cols-1 gap-x-8 gap-y-4 md:grid-cols-[3fr_2fr]">
            <dl className="flex flex-wrap gap-x-10 gap-y-2 md:col-span-2">
              {COUNTS.map(({ count, title }) => (
                <div key={count}>
                  <dt className="text-[13px] font-medium text-muted">{title}</dt>
                  <dd className="text-2xl font-semibold tracking-tight tabular-nums">
                    {formatValue(totals[count])}
                  </dd>
                </div>
              ))}
            </dl>
            <div className="h-66 min-w-0">
              <LineChart
                measure="Pushes and taps, by day"
                unit="count"
                step="day"
                buckets={days.map(({ day }) => day)}
                unfinished={meta.to === formatDay(today)}
                series={COUNTS.map(({ count, title, color }) => ({
                  title,
                  color,
                  shape: 'line',
                  values: days.map((day) => day[count]),
                }))}
              />
            </div>
            {failures.length === 0 ? (
              <EmptyState title="No failures" />
            ) : (
              <Rows>
                {failures.map(({ reason, pushes, remedy }) => (
                  <Row key={reason} title={reason} detail={remedy}>
                    <span className="tabular-nums">{formatValue(pushes)}</span>
                  </Row>
                ))}
              </Rows>
            )}
          </div>
        )
      }
    </InsightCard>
  );
}
