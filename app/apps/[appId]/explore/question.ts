// What the Explore page asks, as its address says it, and which changes to that a report could answer.
import { isDimension, plainDimension } from '@/components/report/labels';
import { takesHours } from '@/components/report/plan';
import { UNIT_TITLES } from '@/components/report/report-table';
import type { View } from '@/components/report/view';
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import { METRIC_NAMES, type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Day } from '@/server/platform/time/days';

export const CHARTS = { line: 'Line', bar: 'Bar', table: 'Table' };
const MAX_METRICS = 6;
const MAX_SPLITS = 2;
const MAX_DAYS_BY_HOUR = 14;

export interface Question {
  metrics: MetricName[];
  unit: TimeUnit | undefined;
  splits: DimensionName[];
  chart: keyof typeof CHARTS;
}

const UNITS = Object.keys(UNIT_TITLES) as TimeUnit[];

function listIn(params: URLSearchParams, name: string): string[] {
  return [
    ...new Set(params.getAll(name).flatMap((text) => text.split(',').flatMap((each) => each.trim() || []))),
  ];
}

/** With nothing in the address, it is taps over time. */
export function readQuestion(params: URLSearchParams, view: Pick<View, 'unit'>): Question {
  const metrics = listIn(params, 'metrics').flatMap(
    (text) => METRIC_NAMES.find((name) => name === text) ?? [],
  );
  const by = metrics.length > 0 || params.has('by') ? listIn(params, 'by') : [view.unit];
  const unit = UNITS.find((each) => by.includes(each));
  const question = {
    metrics: metrics.length > 0 ? metrics.slice(0, MAX_METRICS) : ['taps' as const],
    unit: unit === 'hour' && !metrics.every(takesHours) ? 'day' : unit,
    splits: by.filter(isDimension).slice(0, MAX_SPLITS),
  };
  return { ...question, chart: chartFor(question, params.get('chart')) };
}

/** What the address names and the question lacks. */
export function leftOut(params: URLSearchParams, { metrics, unit, splits }: Question): string[] {
  const read: (string | undefined)[] = [...metrics, unit, ...splits];
  return [...listIn(params, 'metrics'), ...listIn(params, 'by')].filter((name) => !read.includes(name));
}

/** The same names as in the API. */
export function paramsOf({ metrics, unit, splits, chart }: Question): Record<string, string | undefined> {
  return {
    metrics: metrics.join(),
    by: [unit ?? [], splits].flat().join() || undefined,
    chart: chart === chartFor({ unit, splits }) ? undefined : chart,
  };
}

/** The first is the default. */
export function chartsFor({ unit, splits }: Pick<Question, 'unit' | 'splits'>): Question['chart'][] {
  return unit ? ['line', 'bar', 'table'] : splits.length > 0 ? ['bar', 'table'] : ['table'];
}

/** The wanted chart if it can show the question, or else the default. */
export function chartFor(
  question: Pick<Question, 'unit' | 'splits'>,
  wanted?: string | null,
): Question['chart'] {
  const charts = chartsFor(question);
  return charts.find((chart) => chart === wanted) ?? charts[0] ?? 'table';
}

export function takes(metrics: MetricName[], dimension: DimensionName | 'trait'): boolean {
  const plain = dimension === 'trait' ? dimension : plainDimension(dimension);
  return metrics.every((metric) => metricOf(metric).dimensions.includes(plain));
}

export function canAddMetric(
  metric: MetricName,
  { metrics, unit, splits }: Question,
  { filters }: Pick<View, 'filters'>,
): boolean {
  const dimensions = [...splits, ...filters.map(({ dimension }) => dimension)];
  return (
    metrics.length < MAX_METRICS &&
    (unit !== 'hour' || takesHours(metric)) &&
    dimensions.every((dimension) => takes([metric], dimension))
  );
}

export function unitsFor(
  { metrics, unit }: Question,
  { range }: Pick<View, 'range'>,
  firstHourlyDay: Day,
): TimeUnit[] {
  const hasHours =
    metrics.every(takesHours) && range.to - range.from < MAX_DAYS_BY_HOUR && range.from >= firstHourlyDay;
  return UNITS.filter((each) => each !== 'hour' || hasHours || each === unit);
}
