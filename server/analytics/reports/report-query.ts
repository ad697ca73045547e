import type { App } from '@/server/model/app';
import { invalid } from '@/server/platform/refusal';
import type { Day } from '@/server/platform/time/days';
import { type Range, rangeToCompare } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';
import {
  type DimensionName,
  dimensionNamed,
  DIMENSION_FORMS,
  plainDimensionOf,
  TIME_UNITS,
  type TimeUnit,
} from './dimensions';
import { isAsOfDay, type Metric, METRIC_NAMES, type MetricName, metricOf } from './metrics';
import {
  readChoice,
  readingField,
  readReportRange,
  readSelection,
  readWholeNumber,
  type Selection,
} from './selection';

export const DEFAULT_LIMIT = 10_000;
export const MAX_LIMIT = 100_000;
const MAX_DAYS_BY_HOUR = 400;
const MAX_SPLITS = 16;
const REPORT_PARAMETERS = ['metrics', 'by', 'sort', 'compare', 'format', 'limit', 'offset', 'source'];

export interface SortKey<Column = MetricName | TimeUnit | DimensionName> {
  column: Column;
  descending: boolean;
}

export interface ReportQuery extends Selection {
  metrics: MetricName[];
  /** As asked for: the columns of a row, before the metrics. */
  by: (TimeUnit | DimensionName)[];
  unit: TimeUnit | undefined;
  splits: DimensionName[];
  /** Comes before the usual order, which breaks ties. */
  sort: SortKey[];
  /** The range to compare with. */
  earlier: Range | undefined;
  limit: number;
  offset: number;
  /** `raw` derives installs and activities anew, to check what is stored. */
  source: 'auto' | 'raw';
}

const isTimeUnit = (name: string): name is TimeUnit => (TIME_UNITS as readonly string[]).includes(name);

const metricNamed = (name: string): MetricName | undefined =>
  METRIC_NAMES.find((metric) => metric.toLowerCase() === name.toLowerCase());

const groupingNamed = (name: string): TimeUnit | DimensionName | undefined =>
  TIME_UNITS.find((unit) => unit === name.toLowerCase()) ?? dimensionNamed(name);

export function queryFor(app: Pick<App, 'timezone'>, params: URLSearchParams): ReportQuery {
  return readReportQuery(params, Zone.named(app.timezone).today());
}

/** The dashboard and the API both ask in this form. */
function readReportQuery(params: URLSearchParams, today: Day): ReportQuery {
  const by = readList(params, 'by', [...TIME_UNITS, ...DIMENSION_FORMS], groupingNamed);
  const metrics = readList(params, 'metrics', METRIC_NAMES, metricNamed);
  const [unit, secondUnit] = by.filter(isTimeUnit);
  if (metrics.length === 0)
    throw invalid('metrics', `metrics: name at least one of ${METRIC_NAMES.join(', ')}`);
  if (secondUnit) throw invalid('by', `by: takes at most one of ${TIME_UNITS.join(', ')}`);
  if (by.length > MAX_SPLITS) throw invalid('by', `by: takes at most ${MAX_SPLITS} names`);

  const range = readReportRange(params, today);
  const query: ReportQuery = {
    ...readSelection(params, range, REPORT_PARAMETERS),
    metrics,
    by,
    unit,
    splits: by.filter((name): name is DimensionName => !isTimeUnit(name)),
    sort: readSort(params, [...by, ...metrics]),
    earlier: readEarlier(params, range),
    limit: readWholeNumber(params, 'limit', 1, MAX_LIMIT) ?? DEFAULT_LIMIT,
    offset: readWholeNumber(params, 'offset', 0, 1e9) ?? 0,
    source: readChoice(params, 'source', ['auto', 'raw']),
  };
  if (unit === 'hour' && query.to - query.from >= MAX_DAYS_BY_HOUR) {
    throw invalid('by', `by: a range by hour is at most ${MAX_DAYS_BY_HOUR} days`);
  }
  for (const metric of metrics) checkMetric(metric, query);
  return query;
}

function readSort(params: URLSearchParams, columns: SortKey['column'][]): SortKey[] {
  const keys = readList(params, 'sort', columns, (text) => {
    const name = text.replace(/^[+-]/, '');
    const named = metricNamed(name) ?? groupingNamed(name);
    const column = columns.find((each) => each === named);
    return column && { column, descending: text.startsWith('-') };
  });
  if (new Set(keys.map(({ column }) => column)).size < keys.length)
    throw invalid('sort', 'sort: names a column twice');
  return keys;
}

function readEarlier(params: URLSearchParams, range: Range): Range | undefined {
  const comparison = readChoice(params, 'compare', ['off', 'previous', 'month', 'year']);
  const earlier = rangeToCompare(range, comparison);
  if (!earlier && comparison !== 'off')
    throw invalid('compare', 'compare: that range would begin before 1970');
  return earlier;
}

function checkMetric(name: MetricName, { metrics, unit, splits, filters }: ReportQuery): void {
  const { dimensions, measure } = metricOf(name);
  if (unit === 'hour' && isAsOfDay(measure)) {
    throw invalid(
      'by',
      `${name} cannot be split by hour: what is installed is known by the day. Use day, week or month.`,
    );
  }
  // Beside its numerator, a denominator is shown whole in each row.
  const isBeside = (other: Metric): boolean =>
    other.per === measure || (measure.fact === 'list' && other.measure.fact === 'install');
  const allowed = [...dimensions, ...(metrics.map(metricOf).some(isBeside) ? (measure.ignores ?? []) : [])];
  const refuse = (field: string, verb: string, dimension: DimensionName): void => {
    if (allowed.includes(plainDimensionOf(dimension))) return;
    throw invalid(
      field,
      `${name} cannot be ${verb} by ${dimension}. It takes ${dimensions.join(', ').replace('trait', 'trait.KEY')}.`,
    );
  };
  for (const dimension of splits) refuse('by', 'split', dimension);
  for (const { dimension } of filters) refuse(dimension, 'filtered', dimension);
}

/** A list may be written with commas, by repeating the parameter, or both. */
function readList<T>(
  params: URLSearchParams,
  field: string,
  known: string[],
  find: (name: string) => T | undefined,
): T[] {
  const names = params.getAll(field).flatMap((list) => list.split(',').map((name) => name.trim()));
  const items = names.filter(Boolean).map((name) => {
    const item = readingField(field, () => find(name));
    if (item === undefined) throw invalid(field, `${field}: "${name}" is unknown; use ${known.join(', ')}`);
    return item;
  });
  return [...new Set(items)];
}
