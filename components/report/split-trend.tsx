import type { ComponentType, ReactNode } from 'react';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Row } from '@/server/analytics/reports/report';
import { groupBy } from '@/server/platform/group-by';
import { seriesColor } from '../charts/colors';
import type { Series, TimeChartProps } from '../charts/time-series';
import { EmptyState } from '../ui/notice';
import type { Grouping } from './plan';
import { groupingColumn } from './report-table';
import { type ReportSource, useSource } from './source';
import { numberIn, Trend } from './trend';
import type { ReportData } from './use-report';

/** As many as there are colours. */
const MAX_SERIES = 8;

export function groupTitle(row: Row | undefined, splits: Grouping[], source: ReportSource): string {
  return splits.map((name) => groupingColumn(name, source).text(row?.[name])).join(' · ');
}

interface SplitTrendProps {
  metric: MetricName;
  /** By the time unit alone, and so with every bucket. */
  whole: ReportData;
  /** By the time unit, and then the splits. */
  split: ReportData;
  Chart?: ComponentType<TimeChartProps>;
}

/** A series for each of the largest groups. */
export function SplitTrend({ metric, whole, split, Chart }: SplitTrendProps): ReactNode {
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
  const groups = [...groupBy(split.rows, (row) => JSON.stringify(splits.map((name) => row[name]))).values()]
    .map((rows) => ({ rows, size: rows.reduce((sum, row) => sum + Math.abs(numberIn(row, metric) ?? 0), 0) }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);
  // A row is left out if it is all zero, but then a rate or a median may be of nothing.
  const absent = unit === 'rate' || measure.take === 'median' ? null : 0;
  const series = groups.slice(0, MAX_SERIES).map(({ rows }, index): Series => {
    const values = new Map(rows.map((row) => [row[step], numberIn(row, metric)]));
    return {
      title: groupTitle(rows[0], splits, source),
      color: seriesColor(index + 1),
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
  return <Trend data={whole} noun={noun} unit={unit} series={series} Chart={Chart} />;
}
