// From a report by time to a chart.
import type { ComponentType, ReactNode } from 'react';
import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Row } from '@/server/analytics/reports/report';
import { formatDay } from '@/server/platform/time/days';
import { metricColor } from '../charts/colors';
import { LineChart } from '../charts/lazy';
import type { Series, TimeChartProps } from '../charts/time-series';
import { currencyIn } from '../format';
import type { Column, Table } from '../ui/table';
import { groupingColumn, numberColumn } from './report-table';
import { useSource } from './source';
import { unitOf } from './units';
import type { ReportData } from './use-report';

export function numberIn(row: Row | undefined, metric: MetricName): number | null {
  const value = row?.[metric];
  return typeof value === 'number' ? value : null;
}

export function metricSeries({ rows }: ReportData, metric: MetricName, shape: Series['shape']): Series {
  return {
    title: metricOf(metric).title,
    color: metricColor(metric),
    shape,
    values: rows.map((row) => numberIn(row, metric)),
  };
}

export interface TrendProps extends Partial<Pick<TimeChartProps, 'series' | 'marks' | 'unit'>> {
  /** Its first `by` is the time unit. */
  data: ReportData;
  /** What is counted, such as "Taps". */
  noun: string;
  Chart?: ComponentType<TimeChartProps>;
}

function pointsOf({
  data,
  series,
  unit,
}: TrendProps): Pick<TimeChartProps, 'buckets' | 'series' | 'unit'> & { step: TimeUnit } {
  const { metrics, by } = data.spec;
  const step = by?.[0] as TimeUnit;
  // Hours that have not begun would read as a drop to zero.
  const buckets = [...new Set(data.rows.map((row) => String(row[step])))].filter(
    (bucket, index) => step !== 'hour' || index === 0 || Date.parse(bucket) <= data.receivedAt,
  );
  const all = series ?? metrics.map((metric) => metricSeries(data, metric, 'area'));
  return {
    step,
    buckets,
    unit: unit ?? unitOf(metrics[0] ?? 'taps', data.meta),
    series: all.map((each) => ({ ...each, values: each.values.slice(0, buckets.length) })),
  };
}

export function Trend(trend: TrendProps): ReactNode {
  const { data, noun, marks, Chart = LineChart } = trend;
  const [{ today }, points] = [useSource(), pointsOf(trend)];
  const currency = currencyIn(points.unit);
  return (
    <Chart
      {...points}
      measure={`${noun}${currency ? ` in ${currency}` : ''}, by ${points.step}`}
      unfinished={data.meta.to === formatDay(today)}
      marks={marks}
    />
  );
}

export function trendTable(trend: TrendProps): Table {
  const points = pointsOf(trend);
  return chartTable(groupingColumn(points.step), points);
}

/** A row for each bucket, and a column for each series. */
export function chartTable(
  first: Column,
  { buckets, series, unit }: Pick<TimeChartProps, 'buckets' | 'series' | 'unit'>,
): Table {
  return {
    columns: [first, ...series.map(({ title }, index) => numberColumn(String(index), title, unit))],
    rows: buckets.map((bucket, at) => ({
      [first.name]: bucket,
      ...Object.fromEntries(series.map(({ values }, index) => [index, values[at]])),
    })),
  };
}
