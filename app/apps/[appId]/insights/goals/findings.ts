import { formatMoney, formatValue, plural } from '@/components/format';
import { groupingColumn, numberColumn } from '@/components/report/report-table';
import type { Table } from '@/components/ui/table';
import type { Insight } from '@/server/analytics/run-insight';
import type { Label } from '@/server/model/labels/filter';
import { gather, segmentColumns, segmentOf } from '../segments';
import { quoted, sentence } from '../words';

type Goals = Insight<'goals'>;

/** Never added together, since a tap on a Live Activity mostly follows a goal. */
export const SOURCES = { widget: 'Widgets', live_activity: 'Live Activities', other: 'Controls and others' };

export type Source = keyof typeof SOURCES;

export function sourceOf({ surface }: { surface: Label }): Source {
  return surface === 'widget' || surface === 'live_activity' ? surface : 'other';
}

export function sumOf(rows: Goals['surfaces'], source: Source, field: 'goals' | 'revenue'): number {
  return rows.reduce((sum, row) => sum + (sourceOf(row) === source ? row[field] : 0), 0);
}

export function describeGoals(
  { surfaces, all, meta }: Pick<Goals, 'surfaces' | 'all'> & { meta: Pick<Goals['meta'], 'by' | 'currency'> },
  goal: string | undefined,
): { lead: string; detail: string } {
  const money = (amount: number): string => formatMoney(amount, meta.currency);
  const worth = (source: Source, ofAll = ''): string =>
    all.revenue === 0 ? '' : `, worth ${money(sumOf(surfaces, source, 'revenue'))}${ofAll}`;
  const [widgets, activities] = [
    sumOf(surfaces, 'widget', 'goals'),
    sumOf(surfaces, 'live_activity', 'goals'),
  ];
  const goals = plural(all.goals, goal === undefined ? 'goal' : `${quoted(goal)} goal`);
  const [most, next] = gather(
    surfaces.filter((row) => sourceOf(row) === 'widget'),
    (row) => segmentOf(meta.by, row),
    (row) => row.goals,
  );
  const leader =
    most && meta.by !== undefined && most.size !== next?.size
      ? ` ${sentence(`${most.who} had the most of those, ${formatValue(most.size)}`)}`
      : '';
  return {
    lead: `${formatValue(widgets)} of ${goals} followed a tap on a widget${worth('widget', ` of ${money(all.revenue)}`)}.${leader}`,
    detail:
      activities > 0
        ? `Another ${formatValue(activities)} followed a tap on a Live Activity${worth('live_activity')}. They are kept apart, since such a tap mostly follows an order and does not cause one.`
        : '',
  };
}

export function goalsTable({ rows, meta }: Pick<Goals, 'rows' | 'meta'>): Table {
  return {
    columns: [
      ...segmentColumns(meta.by),
      ...(['kind', 'region', 'surface'] as const).map((name) => groupingColumn(name)),
      numberColumn('goals', 'Goals'),
      numberColumn('revenue', 'Revenue', { currency: meta.currency }),
    ],
    rows: rows.map((row) => {
      const { kind, region, surface, goals, revenue } = row;
      return { segment: segmentOf(meta.by, row).title, kind, region, surface, goals, revenue };
    }),
  };
}

export function segmentsTable(
  groups: { title: string; rows: Goals['surfaces'] }[],
  { by, currency }: Goals['meta'],
): Table {
  return {
    columns: [
      ...segmentColumns(by),
      numberColumn('widgetGoals', 'After a widget'),
      numberColumn('widgetRevenue', 'Revenue', { currency }),
      numberColumn('activityGoals', 'After an activity'),
      numberColumn('activityRevenue', 'Revenue', { currency }),
    ],
    rows: groups.map(({ title, rows }) => ({
      segment: title,
      widgetGoals: sumOf(rows, 'widget', 'goals'),
      widgetRevenue: sumOf(rows, 'widget', 'revenue'),
      activityGoals: sumOf(rows, 'live_activity', 'goals'),
      activityRevenue: sumOf(rows, 'live_activity', 'revenue'),
    })),
  };
}
