// Joins what a card asks for with what the page looks at.
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Filter } from '@/server/analytics/reports/selection';
import type { Label } from '@/server/analytics/rollups/cells';
import { formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { dimensionNoun, labelTitle, plainDimension } from './labels';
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
  limit?: number;
  /** For what frames a page rather than counts in it, such as the list of releases. */
  unfiltered?: boolean;
}

/** A filter of the page that a card cannot honour. */
export interface FilterConflict {
  dimension: DimensionName;
  reason: string;
}

export interface Plan {
  /** The query string of the report route. */
  query: string;
  conflict: FilterConflict | undefined;
}

export function planReport(spec: ReportSpec, view: Pick<View, 'range' | 'filters' | 'debug'>): Plan {
  const { from, to } = spec.range ?? view.range;
  const params = new URLSearchParams({ metrics: spec.metrics.join() });
  if (spec.by?.length) params.set('by', spec.by.join());
  params.set('from', formatDay(from));
  params.set('to', formatDay(to));

  const chosen = spec.unfiltered ? [] : view.filters;
  const filters = { ...spec.only };
  for (const filter of chosen) filters[filter.dimension] = narrowed(filter, spec);
  for (const [dimension, anyOf = []] of Object.entries(filters)) {
    for (const label of anyOf) params.append(dimension, label ?? '');
  }
  if (view.debug) params.set('debug', 'true');
  if (spec.limit) params.set('limit', String(spec.limit));

  return {
    query: params.toString().replaceAll('%2C', ','),
    conflict: chosen.flatMap((filter) => conflictIn(filter, spec) ?? [])[0],
  };
}

/** What is installed is known by the day, and one day would be one dot. The totals are still those of the last day. */
export function withAbleUnit(spec: ReportSpec, view: Pick<View, 'range'>): ReportSpec {
  if (!spec.by?.includes('hour') || spec.metrics.every(takesHours)) return spec;
  const { to } = spec.range ?? view.range;
  const by = spec.by.map((name) => (name === 'hour' ? 'day' : name));
  return { ...spec, by, range: { from: to - DAYS_FOR_HOURS + 1, to } };
}

export function takesHours(metric: MetricName): boolean {
  return metricOf(metric).measure.take !== 'holders';
}

/** Leaves out the metrics that cannot take the page's filters, unless that is all of them. */
export function withAbleMetrics(
  spec: ReportSpec,
  view: Pick<View, 'range' | 'filters' | 'debug'>,
): ReportSpec {
  const metrics = spec.metrics.filter((metric) => !planReport({ ...spec, metrics: [metric] }, view).conflict);
  return metrics.length > 0 ? { ...spec, metrics } : spec;
}

function narrowed({ dimension, anyOf }: Filter, { only }: ReportSpec): Label[] {
  return anyOf.filter((label) => only?.[dimension]?.includes(label) ?? true);
}

function conflictIn(filter: Filter, spec: ReportSpec): FilterConflict | undefined {
  const { dimension } = filter;
  const unable = spec.metrics
    .map(metricOf)
    .find(({ dimensions }) => !dimensions.includes(plainDimension(dimension)));
  if (unable)
    return { dimension, reason: `${unable.title} cannot be filtered by ${dimensionNoun(dimension)}.` };
  if (narrowed(filter, spec).length > 0) return undefined;
  const own = (spec.only?.[dimension] ?? []).map((label) => labelTitle(dimension, label)).join(' or ');
  return {
    dimension,
    reason: `This counts only the ${dimensionNoun(dimension)} ${own}, which the filter leaves out.`,
  };
}
