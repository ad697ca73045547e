'use client';

import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { Swatch } from '@/components/charts/frame';
import { ColumnChart, ShareChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { BreakdownCard } from '@/components/report/cards';
import { UnconvertedNotice } from '@/components/report/currency-notices';
import { labelTitle } from '@/components/report/labels';
import { filterBy, useOpenChoice } from '@/components/report/view';
import { EmptyState } from '@/components/ui/notice';
import { Select } from '@/components/ui/select';
import type { Cell } from '@/components/ui/table';
import type { Insight } from '@/server/analytics/run-insight';
import { Finding, MoreRows } from '../finding';
import { useGoal } from '../goal-select';
import { InsightCard, KindSelect } from '../insight-card';
import { RowsTable } from '../rows-table';
import { gather, segmentOf, SEGMENTS_SHOWN } from '../segments';
import { useSplit } from '../split-select';
import { useInsight } from '../use-insight';
import { describeGoals, goalsTable, segmentsTable, type Source, sourceOf, SOURCES, sumOf } from './findings';

const ROWS_PER_SOURCE = 12;
const WINDOWS: Record<string, string> = {
  '1': 'Within an hour',
  '6': 'Within 6 hours',
  '24': 'Within 24 hours',
  '72': 'Within 3 days',
  '168': 'Within 7 days',
};
const COLORS: Record<Source, string> = {
  widget: seriesColor(1),
  live_activity: seriesColor(5),
  other: seriesColor(4),
};
const TERMS = [
  {
    title: 'Goals',
    description:
      "Each goes to the user's last tap before it, on any of their devices, if that lies within the window. It shows what came first, not what caused it.",
  },
  {
    title: 'Revenue',
    description:
      "The value of those goals in the app's reporting currency, at the rates in Settings, less refunds.",
  },
];

export function Goals(): ReactNode {
  return (
    <>
      <GoalsByTap />
      <BreakdownCard
        title="All goals"
        lead="Whether or not a tap came before them, so they have no kind."
        spec={{ metrics: ['goals', 'revenue'], by: ['name'], ignores: 'kind' }}
      />
    </>
  );
}

function GoalsByTap(): ReactNode {
  const [goal, goalSelect] = useGoal('Goal', 'Any goal');
  const [chosen, choose, windows] = useOpenChoice('window', Object.keys(WINDOWS));
  const hours = chosen || '24';
  const choosers = (
    <>
      <KindSelect />
      {goalSelect}
      <Select
        label="Window"
        options={windows.map((each) => [each, WINDOWS[each] ?? `Within ${each} hours`])}
        value={hours}
        onChoose={choose}
      />
    </>
  );
  return (
    <InsightCard
      title="What follows a tap?"
      insight={useInsight('goals', { goal, window: hours, by: useSplit() })}
      terms={TERMS}
      table={goalsTable}
      aside={choosers}
    >
      {(goals) => {
        if (goals.all.goals === 0)
          return (
            <EmptyState
              title="No goals in this period"
              text="Record one where the user does what you care about, such as a purchase."
            />
          );
        const sources = (Object.keys(SOURCES) as Source[]).filter(
          (each) => sumOf(goals.surfaces, each, 'goals') > 0,
        );
        const Chart = goals.meta.by === undefined || sources.length === 0 ? Shares : Segments;
        return (
          <>
            <Finding {...describeGoals(goals, goal)} />
            <UnconvertedNotice meta={goals.meta} />
            <Chart goals={goals} sources={sources} />
            {sources.map((source) => (
              <SourceRows key={source} goals={goals} source={source} />
            ))}
          </>
        );
      }}
    </InsightCard>
  );
}

interface ChartProps {
  goals: Insight<'goals'>;
  sources: Source[];
}

function Shares({ goals: { surfaces, totals, all }, sources }: ChartProps): ReactNode {
  const parts = [
    ...sources.map((each) => ({
      title: SOURCES[each],
      color: COLORS[each],
      value: sumOf(surfaces, each, 'goals'),
    })),
    { title: 'No such tap before', color: 'var(--edge)', value: all.goals - totals.goals },
  ];
  return (
    <div className="grid grid-cols-1 content-start gap-2">
      <div aria-hidden className="h-6 overflow-hidden rounded-md">
        <ShareChart parts={parts} />
      </div>
      <ul className="flex flex-wrap gap-x-4 text-xs leading-5 text-muted">
        {parts.map(({ title, color, value }) => (
          <li key={title} className="flex items-center gap-1.5">
            <Swatch color={color} /> {title} {formatValue(value / all.goals, 'rate')}
          </li>
        ))}
      </ul>
    </div>
  );
}

function Segments({ goals: { surfaces, meta }, sources }: ChartProps): ReactNode {
  const groups = gather(
    surfaces,
    (row) => segmentOf(meta.by, row),
    (row) => row.goals,
  );
  const shown = groups.slice(0, SEGMENTS_SHOWN);
  return (
    <>
      <div className="h-56">
        <ColumnChart
          measure="Goals that followed a tap"
          unit="count"
          buckets={shown.map(({ title }) => title)}
          series={sources.map((source) => ({
            title: SOURCES[source],
            color: COLORS[source],
            shape: 'area',
            values: shown.map(({ rows }) => sumOf(rows, source, 'goals')),
          }))}
        />
      </div>
      <RowsTable title="Goals by group" table={segmentsTable(shown, meta)} />
      <MoreRows shown={SEGMENTS_SHOWN} all={groups.length} />
    </>
  );
}

function kindButton(cell: Cell): ReactNode {
  const kind = cell == null ? null : String(cell);
  return (
    <button
      className="text-start font-medium -outline-offset-2 hover:underline"
      onClick={() => filterBy('kind', kind)}
    >
      <bdi>{labelTitle('kind', kind)}</bdi>
    </button>
  );
}

function SourceRows({
  goals: { rows, meta },
  source,
}: {
  goals: Insight<'goals'>;
  source: Source;
}): ReactNode {
  const own = rows.filter((row) => sourceOf(row) === source);
  const table = goalsTable({ rows: own.slice(0, ROWS_PER_SOURCE), meta });
  const columns = table.columns
    .filter(({ name }) => name !== 'surface' || source === 'other')
    .map((column) => (column.name === 'kind' ? { ...column, render: kindButton } : column));
  return (
    <div className="grid grid-cols-1 gap-1">
      <h3 className="font-semibold">{SOURCES[source]}</h3>
      <RowsTable title={SOURCES[source]} table={{ ...table, columns }} />
      <MoreRows shown={ROWS_PER_SOURCE} all={own.length} />
    </div>
  );
}
