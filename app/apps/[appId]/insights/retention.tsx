'use client';

import { useQueries } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { LineChart } from '@/components/charts/lazy';
import type { Series, TimeChartProps } from '@/components/charts/time-series';
import { formatDate, formatValue } from '@/components/format';
import { textColumn } from '@/components/report/report-table';
import { chartTable } from '@/components/report/trend';
import { useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { answerIn, stateOf } from '@/components/ui/query-state';
import { Tabs } from '@/components/ui/tabs';
import type { Cohort } from '@/server/analytics/insights/retention';
import { useKindColors } from '../widgets/kind-colors';
import { InsightCard, KindSelect, NotEnoughData } from './insight-card';
import { insightOptions, insightQuery, kindIn, useInsight } from './use-insight';

const MIN_FOR_A_SHARE = 20;
const OUTCOMES = { kept: 'Kept', removed: 'Removed', silent: 'Gone silent' };
const COLORS = { kept: seriesColor(1), removed: seriesColor(6), silent: seriesColor(4) };
const TERMS = [
  {
    title: 'Cohort',
    description:
      "Devices by the week of their first add. Widgets in a device's first list were not added, and are in no cohort.",
  },
  {
    title: 'Kept',
    description:
      'Still in the latest list at the end of that week, on a device heard from in the 30 days before.',
  },
  { title: 'Removed', description: 'No longer in the latest list.' },
  {
    title: 'Gone silent',
    description: 'Still in the latest list, but not heard from for 30 days. The app may have been deleted.',
  },
];

/** The share kept after each week, among the cohorts that are old enough. */
function curveOf(cohorts: Cohort[] = []): number[] {
  const shares = [];
  for (let week = 0; ; week++) {
    const old = cohorts.filter(({ kept }) => week < kept.length);
    const size = old.reduce((sum, cohort) => sum + cohort.size, 0);
    if (size < MIN_FOR_A_SHARE) return shares;
    shares.push(old.reduce((sum, { kept }) => sum + (kept[week] ?? 0), 0) / size);
  }
}

export function Retention(): ReactNode {
  const [{ appId }, view, colors] = [useApp(), useView(), useKindColors()];
  const insight = useInsight('retention');
  const [outcome, setOutcome] = useState<keyof typeof OUTCOMES>('kept');
  const kind = kindIn(view);
  const kinds = kind || insight.state.status === 'impossible' || colors.size < 2 ? [] : [...colors];
  const byKind = useQueries({
    queries: kinds.map(([each]) => insightOptions(appId, 'retention', insightQuery(view, { kind: each }))),
  });
  const curves = (cohorts: Cohort[]): Pick<TimeChartProps, 'buckets' | 'series' | 'unit'> => {
    const all: Series = {
      title: kind ?? 'Any widget',
      color: colors.get(kind ?? '') ?? 'var(--muted)',
      shape: 'area',
      values: curveOf(cohorts),
    };
    const lines = kinds.map(([title, color], index): Series => {
      const own = byKind[index] && answerIn(stateOf(byKind[index]));
      return { title, color, shape: 'line', values: curveOf(own?.cohorts) };
    });
    return {
      unit: 'rate',
      buckets: all.values.map((_, week) => `Week ${week}`),
      series: [all, ...lines.filter(({ values }) => values.length > 0)],
    };
  };

  return (
    <>
      <InsightCard
        title="Do widgets last?"
        lead="The share that is still installed, by weeks since the first add."
        insight={insight}
        terms={TERMS}
        aside={<KindSelect />}
        table={({ cohorts }) => chartTable(textColumn('week', 'Since the first add'), curves(cohorts))}
      >
        {({ cohorts }) => {
          const chart = curves(cohorts);
          if (chart.buckets.length === 0)
            return (
              <NotEnoughData
                text={`A curve takes ${MIN_FOR_A_SHARE} devices that added a widget in a finished week.`}
              />
            );
          return (
            <div className="h-72">
              <LineChart measure="Share kept" {...chart} />
            </div>
          );
        }}
      </InsightCard>
      <InsightCard
        title="Cohorts"
        lead={`Finished weeks only. A cohort of fewer than ${MIN_FOR_A_SHARE} devices shows counts, not shares.`}
        insight={insight}
        terms={TERMS}
        aside={<Tabs label="Fate" options={OUTCOMES} value={outcome} onChoose={setOutcome} />}
      >
        {({ cohorts }) =>
          cohorts.length === 0 ? (
            <NotEnoughData text="No device added a widget in this period." />
          ) : (
            <CohortTable cohorts={cohorts} outcome={outcome} />
          )
        }
      </InsightCard>
    </>
  );
}

function CohortTable({ cohorts, outcome }: { cohorts: Cohort[]; outcome: keyof typeof OUTCOMES }): ReactNode {
  return (
    <div role="region" aria-label="Cohorts by week" tabIndex={0} className="overflow-x-auto">
      <table className="border-separate border-spacing-0.5 text-center whitespace-nowrap tabular-nums">
        <thead className="text-xs text-muted">
          <tr>
            {['Week of', 'Devices', ...(cohorts[0]?.kept.map((_, week) => `Week ${week}`) ?? [])].map(
              (title) => (
                <th key={title} className="min-w-16 px-1 pb-1 font-normal first:text-start">
                  {title}
                </th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {cohorts.map(({ week, size, [outcome]: counts }) => (
            <tr key={week}>
              <th scope="row" className="h-8 px-1 text-start font-medium">
                {formatDate(week)}
              </th>
              <td className="text-muted">{formatValue(size)}</td>
              {counts.map((count, index) => (
                <td
                  key={index}
                  title={`${count} of ${size}`}
                  className="rounded-md text-[13px]"
                  style={{
                    background: `color-mix(in srgb, ${COLORS[outcome]} ${4 + (42 * count) / size}%, var(--card))`,
                  }}
                >
                  {size < MIN_FOR_A_SHARE ? count : `${Math.round((100 * count) / size)}%`}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
