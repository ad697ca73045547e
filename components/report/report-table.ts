import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { TeamReport } from '@/server/analytics/reports/team-report';
import { bucketTitle } from '../charts/time-series';
import { formatValue } from '../format';
import type { Column, Table } from '../ui/table';
import { dimensionTitle, isDimension, labelTitle } from './labels';
import type { Grouping, ReportSpec } from './plan';
import type { ReportSource } from './source';

/** The most that one report gives. */
export const EVERY_ROW = 100_000;

export const UNIT_TITLES: Record<TimeUnit, string> = {
  hour: 'Hour',
  day: 'Day',
  week: 'Week',
  month: 'Month',
};

export function groupingColumn(name: Grouping, { appNames }: ReportSource): Column {
  const column = { name, isNumber: false };
  if (name === 'app')
    return { ...column, title: 'App', text: (id) => appNames?.get(String(id)) ?? String(id) };
  if (isDimension(name))
    return {
      ...column,
      title: dimensionTitle(name),
      text: (label) => labelTitle(name, label == null ? null : String(label)),
    };
  return {
    ...column,
    title: UNIT_TITLES[name],
    text: (bucket) => bucketTitle(String(bucket), name),
    sortsByCell: true,
  };
}

export function metricColumn(name: MetricName): Column {
  const { title, unit } = metricOf(name);
  return {
    name,
    title,
    isNumber: true,
    text: (cell) => formatValue(typeof cell === 'number' ? cell : null, unit),
  };
}

export function reportTable(
  { by = [], metrics }: ReportSpec,
  { rows, meta }: TeamReport,
  source: ReportSource,
): Table {
  const columns = [...by.map((name) => groupingColumn(name, source)), ...metrics.map(metricColumn)];
  return { columns, rows, totalRows: Math.max(meta.totalRows, rows.length) };
}
