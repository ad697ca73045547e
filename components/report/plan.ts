// Joins what a card asks for with what the page looks at.
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import { isAsOfDay, type Metric, type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Filter } from '@/server/analytics/reports/selection';
import type { Label } from '@/server/model/labels/filter';
import { formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import type { Conflict } from '../ui/query-state';
import { dimensionNoun, isDimension, labelTitle, plainDimension } from './labels';
import type { View } from './view';

export const ROWS_PER_CARD = 50;

/** How far back a chart of what is installed reaches, where the page's other charts are by hour. */
const DAYS_FOR_HOURS = 14;

export type Grouping = TimeUnit | DimensionName | 'app';

export interface ReportSpec {
  metrics: MetricName[];
  by?: Grouping[];
  /** What the card is about, such as one surface. The page's filters narrow it further. */
  only?: Partial<Record<DimensionName, Label[]>>;
  /** In place of the page's. */
  range?: Range;
  /** Asks for the range that the page compares with. */
  earlier?: boolean;
  limit?: number;
  /** For what frames a page rather than counts in it, such as the list of releases. */
  unfiltered?: boolean;
  /** A filter that the card says it does not follow. */
  ignores?: DimensionName;
}

/** The query string of the report route, or why there is none. */
export type Plan = { query: string; conflict?: undefined } | { query?: undefined; conflict: Conflict };

type Scope = Pick<View, 'range' | 'filters' | 'debug'> & Partial<View>;

/** `byName` leaves a named period to the API, which takes each app's own days. */
export function planReport(spec: ReportSpec, view: Scope, byName = false): Plan {
  const chosen = spec.unfiltered ? [] : view.filters.filter(({ dimension }) => dimension !== spec.ignores);
  const conflict = chosen.flatMap((filter) => conflictIn(filter, spec) ?? [])[0] ?? splitConflict(spec);
  if (conflict) return { conflict };

  const params = new URLSearchParams({ metrics: spec.metrics.join() });
  if (spec.by?.length) params.set('by', spec.by.join());
  if (byName && view.period && !spec.range) {
    params.set('period', view.period);
    if (spec.earlier && view.comparison) params.set('compare', view.comparison);
  } else {
    const { from, to } = rangeOf(spec, view);
    params.set('from', formatDay(from));
    params.set('to', formatDay(to));
  }

  const filters = { ...spec.only };
  for (const filter of chosen) filters[filter.dimension] = narrowed(filter, spec);
  for (const [dimension, anyOf = []] of Object.entries(filters)) {
    for (const label of anyOf) params.append(dimension, label ?? '');
  }
  if (view.debug) params.set('debug', 'true');
  if (spec.limit) params.set('limit', String(spec.limit));
  return { query: params.toString().replaceAll('%2C', ',') };
}

function rangeOf({ range, earlier }: ReportSpec, view: Scope): Range {
  return range ?? (earlier ? view.before : undefined) ?? view.range;
}

/** What is installed is known by the day, and one day would be one dot. The totals are still those of the last day. */
export function withAbleUnit(spec: ReportSpec, view: Scope): ReportSpec {
  if (!spec.by?.includes('hour') || spec.metrics.every(takesHours)) return spec;
  const { to } = rangeOf(spec, view);
  const by = spec.by.map((name) => (name === 'hour' ? 'day' : name));
  return { ...spec, by, range: { from: to - DAYS_FOR_HOURS + 1, to } };
}

export function takesHours(metric: MetricName): boolean {
  return !isAsOfDay(metricOf(metric).measure);
}

/** Leaves out the metrics that cannot take the page's filters, unless that is all of them. */
export function withAbleMetrics(spec: ReportSpec, view: Scope): ReportSpec {
  const metrics = spec.metrics.filter((metric) => !planReport({ ...spec, metrics: [metric] }, view).conflict);
  return metrics.length > 0 ? { ...spec, metrics } : spec;
}

function narrowed({ dimension, anyOf }: Filter, { only }: ReportSpec): Label[] {
  return anyOf.filter((label) => only?.[dimension]?.includes(label) ?? true);
}

function conflictIn(filter: Filter, spec: ReportSpec): Conflict | undefined {
  const { dimension } = filter;
  const unable = spec.metrics
    .map(metricOf)
    .find(({ dimensions }) => !dimensions.includes(plainDimension(dimension)));
  if (unable)
    return {
      field: dimension,
      message: `${unable.title} cannot be filtered by ${dimensionNoun(dimension)}.`,
    };
  if (narrowed(filter, spec).length > 0) return undefined;
  const own = (spec.only?.[dimension] ?? []).map((label) => labelTitle(dimension, label)).join(' or ');
  return {
    field: dimension,
    message: `This counts only the ${dimensionNoun(dimension)} ${own}, which the filter leaves out.`,
  };
}

/** A denominator may stand beside its numerator, which is for the API to judge. */
function splitConflict({ metrics, by = [] }: ReportSpec): Conflict | undefined {
  const splitsOf = ({ dimensions, measure }: Metric): readonly string[] =>
    metrics.length > 1 ? [...dimensions, ...(measure.ignores ?? [])] : dimensions;
  for (const split of by.filter(isDimension)) {
    const unable = metrics.map(metricOf).find((metric) => !splitsOf(metric).includes(plainDimension(split)));
    if (unable) return { message: `${unable.title} cannot be split by ${dimensionNoun(split)}.` };
  }
  return undefined;
}
