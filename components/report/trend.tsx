// From a report by time to a chart.
import type { ComponentType, ReactNode } from 'react';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Row } from '@/server/analytics/reports/report';
import { formatDay } from '@/server/platform/time/days';
import { metricColor } from '../charts/colors';
import { LineChart } from '../charts/lazy';
import type { Series, TimeChartProps } from '../charts/time-series';
import { useApp } from '../shell/app-context';
import type { ReportData } from './use-report';
import type { ChartUnit } from './view';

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

interface TrendProps extends Partial<Pick<TimeChartProps, 'series' | 'marks' | 'unit'>> {
  /** Its first `by` is the time unit. */
  data: ReportData;
  /** What is counted, such as "Taps". */
  noun: string;
  Chart?: ComponentType<TimeChartProps>;
}

export function Trend({ data, noun, series, unit, marks, Chart = LineChart }: TrendProps): ReactNode {
  const { today } = useApp();
  const { metrics, by } = data.spec;
  const step = by?.[0] as ChartUnit;
  return (
    <Chart
      measure={`${noun}, by ${step}`}
      unit={unit ?? metricOf(metrics[0] ?? 'taps').unit}
      step={step}
      buckets={[...new Set(data.rows.map((row) => String(row[step])))]}
      series={series ?? metrics.map((metric) => metricSeries(data, metric, 'area'))}
      unfinished={data.meta.to === formatDay(today)}
      marks={marks}
    />
  );
}
