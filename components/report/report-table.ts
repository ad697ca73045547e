import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import { bucketTitle } from '../charts/time-series';
import { currencyIn, formatValue, type Unit } from '../format';
import type { Column, Table } from '../ui/table';
import { dimensionTitle, isDimension, labelTitle } from './labels';
import type { Grouping } from './plan';
import type { ReportSource } from './source';
import { unitOf } from './units';
import type { ReportData } from './use-report';

/** The most that one report gives. */
export const EVERY_ROW = 100_000;

export const UNIT_TITLES: Record<TimeUnit, string> = {
  hour: 'Hour',
  day: 'Day',
  week: 'Week',
  month: 'Month',
};

export function groupingColumn(name: Grouping, { appNames }: Pick<ReportSource, 'appNames'> = {}): Column {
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

export function numberColumn(name: string, title: string, unit: Unit = 'count'): Column {
  return {
    name,
    title,
    isNumber: true,
    unit: unit === 'seconds' ? unit : currencyIn(unit),
    text: (cell) => formatValue(typeof cell === 'number' ? cell : null, unit),
  };
}

export function textColumn(name: string, title: string): Column {
  return { name, title, isNumber: false, text: String };
}

export function metricColumn(name: MetricName, meta?: ReportData['meta']): Column {
  return numberColumn(name, metricOf(name).title, unitOf(name, meta));
}

export function reportTable(
  { spec: { by = [], metrics }, rows, meta }: ReportData,
  source: ReportSource,
): Table {
  const columns = [
    ...by.map((name) => groupingColumn(name, source)),
    ...metrics.map((name) => metricColumn(name, meta)),
  ];
  return { columns, rows, totalRows: Math.max(meta.totalRows, rows.length) };
}

/** Also the rows that the card had no room for. */
export async function everyRow(data: ReportData, source: ReportSource): Promise<Table> {
  if (!data.meta.hasMore) return reportTable(data, source);
  const params = new URLSearchParams(data.query);
  params.set('limit', String(EVERY_ROW));
  let rows: Table['rows'] = [];
  for (let offset: number | null = 0; offset !== null;) {
    params.set('offset', String(offset));
    const page = await source.run(params.toString());
    rows = rows.concat(page.rows);
    offset = page.meta.nextOffset;
  }
  return { columns: reportTable(data, source).columns, rows };
}
