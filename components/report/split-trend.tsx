import type { ComponentType, ReactNode } from 'react';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Row } from '@/server/analytics/reports/report';
import { groupBy } from '@/server/platform/group-by';
import { colorsFor, SERIES_COLORS } from '../charts/colors';
import type { Series, TimeChartProps } from '../charts/time-series';
import { EmptyState } from '../ui/notice';
import type { Grouping } from './plan';
import { groupingColumn } from './report-table';
import { type ReportSource, useSource } from './source';
import { numberIn, Trend } from './trend';
import { unitOf } from './units';
import type { ReportData } from './use-report';

const MAX_SERIES = SERIES_COLORS.length;

export function groupTitle(row: Row | undefined, splits: Grouping[], source: ReportSource): string {
  return splits.map((name) => groupingColumn(name, source).text(row?.[name])).join(' · ');
}

interface SplitTrendProps {
  metric: MetricName;
  /** By the time unit alone, and so with every bucket. */
  whole: ReportData;
  /** By the time unit, and then the splits. */
  split: ReportData;
  /** The usual colours, by the labels of a single split. */
  colors?: Map<string, string>;
  Chart?: ComponentType<TimeChartProps>;
}

/** The largest by all the report's metrics together, so that each metric's chart draws the same ones. */
function groupsIn({ rows, spec }: ReportData): { key: string; rows: Row[] }[] {
  const splits = spec.by?.slice(1) ?? [];
  const keyOf = (row: Row): string =>
    splits.length > 1 ? JSON.stringify(splits.map((name) => row[name])) : String(row[splits[0] ?? ''] ?? '');
  const sizeOf = (some: Row[], metric: MetricName): number =>
    some.reduce((sum, row) => sum + Math.abs(numberIn(row, metric) ?? 0), 0);
  const wholes = spec.metrics.map((metric) => ({ metric, whole: sizeOf(rows, metric) || 1 }));
  return [...groupBy(rows, keyOf)]
    .map(([key, own]) => ({
      key,
      rows: own,
      share: wholes.reduce((sum, { metric, whole }) => sum + sizeOf(own, metric) / whole, 0),
    }))
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share);
}

/** A series for each of the largest groups. */
export function SplitTrend({ metric, whole, split, colors, Chart }: SplitTrendProps): ReactNode {
  const source = useSource();
  if (split.meta.hasMore)
    return (
      <EmptyState
        title="Too many groups to draw"
        text="Add a filter, or split by less. The CSV has every row."
      />
    );

  const [step = 'day', ...splits] = split.spec.by ?? [];
  const { title, unit, measure } = metricOf(metric);
  const groups = groupsIn(split);
  const drawn = groups.slice(0, MAX_SERIES);
  const palette = colorsFor(
    drawn.map(({ key }) => key),
    colors,
  );
  // A row is left out if it is all zero, but then a rate or a median may be of nothing.
  const absent = unit === 'rate' || measure.take === 'median' ? null : 0;
  const series = drawn.map(({ key, rows }): Series => {
    const values = new Map(rows.map((row) => [row[step], numberIn(row, metric)]));
    return {
      title: groupTitle(rows[0], splits, source),
      color: palette.get(key) ?? '',
      shape: 'line',
      values: whole.rows.map((row) => values.get(row[step]) ?? (row[metric] === null ? null : absent)),
    };
  });
  const noun =
    groups.length > MAX_SERIES
      ? `${title} of the highest ${MAX_SERIES} in ${groups.length}`
      : series.length === 1
        ? `${title} of ${series[0]?.title}`
        : title;
  return <Trend data={whole} noun={noun} unit={unitOf(metric, split.meta)} series={series} Chart={Chart} />;
}
