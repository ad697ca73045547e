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
import type { Insight } from '@/server/analytics/run-insight';
import { useKindColors } from '../widgets/kind-colors';
import { Finding, MoreRows } from './finding';
import { InsightCard, KindSelect, NotEnoughData } from './insight-card';
import { curveOf, describeRetention, MIN_FOR_A_SHARE } from './retention-findings';
import { gather, type Segment, segmentOf, SEGMENTS_SHOWN } from './segments';
import { useSplit } from './split-select';
import { insightOptions, insightQuery, kindIn, useInsight } from './use-insight';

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

type Group = Segment & { rows: Cohort[] };

/** None without a split. */
function groupsOf({ cohorts, meta: { by } }: Insight<'retention'>): Group[] {
  if (by === undefined) return [];
  return gather(
    cohorts,
    (row) => segmentOf(by, row, 'devices'),
    ({ size }) => size,
  );
}

export function Retention(): ReactNode {
  const [{ appId }, view, colors] = [useApp(), useView(), useKindColors()];
  const by = useSplit();
  const insight = useInsight('retention', { by });
  const [outcome, setOutcome] = useState<keyof typeof OUTCOMES>('kept');
  const kind = kindIn(view);
  const kinds = kind || by || insight.state.status === 'impossible' || colors.size < 2 ? [] : [...colors];
  const byKind = useQueries({
    queries: kinds.map(([each]) => insightOptions(appId, 'retention', insightQuery(view, { kind: each }))),
  });
  const curves = (retention: Insight<'retention'>): Pick<TimeChartProps, 'buckets' | 'series' | 'unit'> => {
    const all: Series = {
      title: by ? 'All devices' : (kind ?? 'Any widget'),
      color: (by ? undefined : colors.get(kind ?? '')) ?? 'var(--muted)',
      shape: 'area',
      values: curveOf(retention.cohorts),
    };
    const lines = kinds.map(([title, color], index): Series => {
      const own = byKind[index] && answerIn(stateOf(byKind[index]));
      return { title, color, shape: 'line', values: curveOf(own?.cohorts) };
    });
    const segments = groupsOf(retention)
      .slice(0, SEGMENTS_SHOWN)
      .map(({ title, rows }, index): Series => ({
        title,
        color: seriesColor(index + 1),
        shape: 'line',
        values: curveOf(rows),
      }));
    return {
      unit: 'rate',
      buckets: all.values.map((_, week) => `Week ${week}`),
      series: [all, ...[...lines, ...segments].filter(({ values }) => values.length > 0)],
    };
  };

  return (
    <>
      <InsightCard
        title="Do widgets last?"
        insight={insight}
        terms={TERMS}
        aside={<KindSelect />}
        table={(retention) => chartTable(textColumn('week', 'Since the first add'), curves(retention))}
      >
        {(retention) => {
          const chart = curves(retention);
          if (chart.buckets.length === 0)
            return (
              <NotEnoughData
                text={`A curve takes ${MIN_FOR_A_SHARE} devices that added a widget in a finished week.`}
              />
            );
          const groups = groupsOf(retention).map(({ who, rows }) => ({ who, curve: curveOf(rows) }));
          return (
            <>
              <Finding lead={describeRetention(curveOf(retention.cohorts), groups)} />
              <div className="h-72">
                <LineChart measure="Share still installed, by weeks since the first add" {...chart} />
              </div>
            </>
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
        {(retention) => {
          if (retention.cohorts.length === 0)
            return <NotEnoughData text="No device added a widget in this period." />;
          if (by === undefined)
            return <CohortTable title="Cohorts by week" cohorts={retention.cohorts} outcome={outcome} />;
          const groups = groupsOf(retention);
          return (
            <>
              {groups.slice(0, SEGMENTS_SHOWN).map(({ label, title, rows }) => (
                <div key={label} className="grid grid-cols-1 gap-1">
                  <h3 className="truncate font-semibold">
                    <bdi>{title}</bdi>
                  </h3>
                  <CohortTable title={`Cohorts of ${title}`} cohorts={rows} outcome={outcome} />
                </div>
              ))}
              <MoreRows shown={SEGMENTS_SHOWN} all={groups.length} />
            </>
          );
        }}
      </InsightCard>
    </>
  );
}

function CohortTable({
  title,
  cohorts,
  outcome,
}: {
  title: string;
  cohorts: Cohort[];
  outcome: keyof typeof OUTCOMES;
}): ReactNode {
  return (
    <div role="region" aria-label={title} tabIndex={0} className="overflow-x-auto">
      <table className="border-separate border-spacing-0.5 text-center whitespace-nowrap tabular-nums">
        <thead className="text-xs text-muted">
          <tr>
            {['Week of', 'Devices', ...(cohorts[0]?.kept.map((_, week) => `Week ${week}`) ?? [])].map(
              (heading) => (
                <th key={heading} className="min-w-16 px-1 pb-1 font-normal first:text-start">
                  {heading}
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
