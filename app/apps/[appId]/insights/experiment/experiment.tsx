'use client';

import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { IntervalChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { changeView, useView } from '@/components/report/view';
import { Card } from '@/components/ui/card';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Select } from '@/components/ui/select';
import type { Experiment as Result } from '@/server/analytics/insights/experiment';
import { useGoal } from '../goal-select';
import { InsightCard } from '../insight-card';
import { kindIn, useInsight } from '../use-insight';

const TITLE = 'Which design wins?';
const HOW = 'Pick an arm with variant(of:among:), and pass it when you record a refresh.';
const TERMS = [
  {
    title: 'Exposed',
    description:
      'Devices, by the variant of their first refresh in this period. A refresh does not show that anyone looked.',
  },
  {
    title: 'Converted',
    description:
      'Exposed devices that then tapped the widget, or reached the chosen goal, within the period.',
  },
  {
    title: 'Winner',
    description:
      'The variant that beats every other at 95%, by a test that stays valid however often you look.',
  },
];

export function Experiment(): ReactNode {
  const { result } = useReport({
    metrics: ['refreshes'],
    by: ['kind', 'variant'],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  });
  const tried =
    result.data?.rows.flatMap((row) => (row.kind !== null && row.variant !== null ? String(row.kind) : [])) ??
    [];
  const kind = kindIn(useView()) ?? tried[0];
  const [goal, goalSelect] = useGoal('Converts on', 'Converts on a tap');
  const insight = useInsight('experiment', { kind, goal }, kind !== undefined);
  if (kind === undefined) {
    return (
      <Card title={TITLE}>
        <QueryBoundary query={result}>
          {() => <EmptyState title="No experiment in this period" text={HOW} />}
        </QueryBoundary>
      </Card>
    );
  }
  const choosers = (
    <>
      <Select
        label="Kind"
        options={[...new Set([kind, ...tried])].map((each) => [each, each])}
        value={kind}
        onChoose={(chosen) => changeView({ kind: chosen })}
      />
      {goalSelect}
    </>
  );
  return (
    <InsightCard
      title={TITLE}
      lead="Start the range on the day that the experiment began, and keep it there."
      insight={insight}
      terms={TERMS}
      aside={choosers}
    >
      {(experiment) =>
        experiment.variants.length === 0 ? (
          <EmptyState title="This kind has no variants in this period" text={HOW} />
        ) : (
          <Arms {...experiment} />
        )
      }
    </InsightCard>
  );
}

function Arms({ variants, winner, unevenSplit, enoughData }: Result): ReactNode {
  return (
    <div className="grid grid-cols-1 content-start gap-4 pt-2">
      <p className="text-2xl font-semibold tracking-tight wrap-anywhere">
        {winner !== null ? `${winner} wins` : enoughData ? 'No winner yet' : 'Too little data'}
      </p>
      {!enoughData && (
        <p className="text-muted">Rates are shown once there are two variants with 30 devices each.</p>
      )}
      {unevenSplit && (
        <p className="text-warn">
          The split is less even than chance allows. Unless you meant that, something decides who gets which
          variant, and the result may be biased.
        </p>
      )}
      <ul className="grid grid-cols-1 gap-4">
        {variants.map(({ variant, exposed, converted, rate, interval }, index) => (
          <li key={variant} className="grid grid-cols-1 gap-1">
            <p className="flex flex-wrap items-center gap-x-2 tabular-nums">
              <bdi className="font-medium wrap-anywhere">{variant}</bdi>{' '}
              {variant === winner && <Badge tone="good">Winner</Badge>}{' '}
              {enoughData &&
                `${formatValue(rate, 'rate')} (${interval.map((end) => formatValue(end, 'rate')).join(' to ')})`}{' '}
              <span className="ms-auto text-muted">
                {formatValue(converted)} of {formatValue(exposed)} devices
              </span>
            </p>
            {enoughData && (
              <div aria-hidden className="h-6 min-w-0 rounded-md bg-wash">
                <IntervalChart
                  value={rate}
                  interval={interval}
                  among={variants.map((each) => each.interval)}
                  color={seriesColor((index % 8) + 1)}
                />
              </div>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
