import { required } from '@/server/platform/required';
import type { Label } from '../rollups/cells';
import type { Grouper } from '../rollups/grouper';
import { type Measure, type MetricName, metricOf } from './metrics';
import type { RangeReport, Row, Totals } from './report';
import type { ReportQuery, SortKey } from './report-query';
import { type Cell, compareCells } from './sort';
import type { Tally } from './tally';

/** A tally, with the splits that it was made by. A denominator may have fewer than the report. */
export interface Measured extends Tally {
  grouper: Pick<Grouper, 'size' | 'labelsOf'>;
  splits: string[];
  /** Set if some days were closed before this was counted. Their rows and the total are null. */
  isUnknown?: (bucket: number, labels: Label[]) => boolean;
}

/** What a query says of its rows. */
interface Shape extends Pick<ReportQuery, 'metrics' | 'unit' | 'limit' | 'offset'> {
  by: string[];
  splits: string[];
  sort: SortKey<string>[];
}

interface Page extends Pick<RangeReport, 'rows' | 'totals'> {
  paging: Pick<RangeReport['meta'], 'totalRows' | 'hasMore' | 'nextOffset'>;
}

type Measures = Map<Measure, Measured>;

function valueOf(name: MetricName, read: (measure: Measure) => number | null | undefined): number | null {
  const { measure, per, divisor = 1 } = metricOf(name);
  const found = read(measure);
  const value = found === undefined && measure.take !== 'median' ? 0 : (found ?? null);
  if (!per) return value === null ? null : value / divisor;
  const whole = read(per);
  return whole ? (value ?? 0) / whole : null;
}

function totalsOf(metrics: MetricName[], measured: Measures): Totals {
  return Object.fromEntries(
    metrics.map((name) => [name, valueOf(name, (measure) => measured.get(measure)?.total)]),
  );
}

/** One page of rows: as `sort` says, then by time, then by the first metric from high to low, then by label. */
export function shapePage(query: Shape, buckets: string[], measured: Measures): Page {
  const { metrics, splits, unit, sort } = query;
  const whole = [...measured.values()].filter((each) => each.splits.length === splits.length);
  const { grouper } = required(whole[0], 'a measure with every split');
  const labelsOf = (row: number): Label[] => grouper.labelsOf(Math.floor(row / buckets.length));

  const readers = new Map(
    [...measured].map(([measure, each]) => [measure, readerOf(each, splits, labelsOf, buckets.length)]),
  );
  const read = (measure: Measure, row: number): number | null | undefined =>
    measured.get(measure)?.isUnknown?.(row % buckets.length, labelsOf(row))
      ? null
      : readers.get(measure)?.(row);
  const valuesOf = (row: number): (number | null)[] =>
    metrics.map((name) => valueOf(name, (measure) => read(measure, row)));

  // Buckets sort by their position, since the labels of hours do not when clocks go back.
  const sortCellsOf = (row: number, values: (number | null)[]): Cell[] =>
    sort.map(({ column }) => {
      if (column === unit) return row % buckets.length;
      const metric = metrics.findIndex((name) => name === column);
      return (
        (metric < 0 ? labelsOf(row)[splits.findIndex((name) => name === column)] : values[metric]) ?? null
      );
    });

  const everyBucket = unit !== undefined && splits.length === 0;
  // A denominator that is shown whole in each row is no reason to keep one.
  const keepsRow = metrics.map(
    (name) => measured.get(metricOf(name).measure)?.splits.length === splits.length,
  );
  const candidates = new Set<number>(everyBucket ? buckets.keys() : []);
  for (const { rows } of whole) for (const row of rows.keys()) candidates.add(row);
  const kept: { row: number; rank: number; cells: Cell[]; labels?: Label[] }[] = [];
  for (const row of candidates) {
    const values = valuesOf(row);
    if (everyBucket || values.some((value, index) => value && keepsRow[index]))
      kept.push({ row, rank: values[0] ?? -1, cells: sortCellsOf(row, values) });
  }
  kept.sort(
    (a, b) =>
      compareCells(sort, a.cells, b.cells) ||
      (a.row % buckets.length) - (b.row % buckets.length) ||
      b.rank - a.rank ||
      compareLabels((a.labels ??= labelsOf(a.row)), (b.labels ??= labelsOf(b.row))),
  );

  const rows = kept.slice(query.offset, query.offset + query.limit).map(({ row }): Row => {
    const [labels, values] = [labelsOf(row), valuesOf(row)];
    const cellOf = (name: string): Label =>
      (name === unit ? buckets[row % buckets.length] : labels[splits.indexOf(name)]) ?? null;
    return Object.fromEntries<Label | number>([
      ...query.by.map((name) => [name, cellOf(name)] as const),
      ...metrics.map((name, index) => [name, values[index] ?? null] as const),
    ]);
  });
  const next = query.offset + rows.length;
  const hasMore = next < kept.length;
  return {
    rows,
    totals: totalsOf(metrics, measured),
    paging: { totalRows: kept.length, hasMore, nextOffset: hasMore ? next : null },
  };
}

/** Finds the value for a row of the report, also in a tally that has fewer splits. */
function readerOf(
  { rows, grouper, splits: own }: Measured,
  splits: string[],
  labelsOf: (row: number) => Label[],
  buckets: number,
): (row: number) => number | undefined {
  if (own.length === splits.length) return (row) => rows.get(row);
  const groups = new Map(
    Array.from({ length: grouper.size }, (_, group) => [JSON.stringify(grouper.labelsOf(group)), group]),
  );
  return (row) => {
    const labels = labelsOf(row);
    const group = groups.get(JSON.stringify(own.map((split) => labels[splits.indexOf(split)])));
    return group === undefined ? undefined : rows.get(group * buckets + (row % buckets));
  };
}

/** An absent label comes last. */
function compareLabels(a: Label[], b: Label[]): number {
  const index = a.findIndex((label, position) => label !== b[position]);
  const [first, second] = [a[index], b[index]];
  return first == null ? 1 : second == null || first < second ? -1 : 1;
}
