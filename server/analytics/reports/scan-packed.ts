// Reads packed segments in three steps: their directories, the columns that a report uses, and the devices of the rows
// that pass its conditions. Bytes travel as hex, so what is not fetched is most of the gain.
import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import type { Label } from '../rollups/cells';
import type { Condition } from '../rollups/grouper';
import { PackedColumn, spanOf } from '../rollups/packed-column';
import { cellsAt, devicesAt, Directory, NUMBER_BYTES } from '../rollups/packed-facts';
import {
  readHeads,
  readRanges,
  type SegmentKey,
  type Slice,
  type SliceRequest,
} from '../rollups/segment-store';
import { type Facet, type Grain, QUARTER } from '../rollups/streams';
import { configCutter, type Projection } from './projection';
import type { Timeline } from './timeline';

const BYTES_A_FETCH = 4_000_000;

interface Listed extends SegmentKey {
  directory: Directory;
}

interface Scanned extends SegmentKey {
  counts: PackedColumn;
  columns: Map<Facet, PackedColumn>;
  /** Those that pass, in order. */
  rows: Int32Array;
}

/** Yields a cell for each fact that passes the conditions. The days of one bucket share a period. */
export async function* scanPacked(
  sql: Query,
  grain: Grain,
  request: SliceRequest,
  projection: Projection,
  timeline: Timeline,
): AsyncGenerator<Slice> {
  const byHour = timeline.unit === 'hour';
  const facets: Facet[] = byHour ? [...projection.facets, 'quarter'] : projection.facets;
  const names = ['counts' as const, ...facets];
  // The columns that sort the rows go first, and leave the others a short span.
  const place = ({ facet }: Condition): number => grain.facets.indexOf(facet);
  const conditions = projection.conditions.toSorted((a, b) => place(a) - place(b));
  const cutConfig = projection.configKeys && configCutter(projection.configKeys);
  const heads = await readHeads(sql, request, Directory.lengthFor(grain.facets));
  const listed = heads.map(({ head, ...key }) => ({ ...key, directory: new Directory(head, grain.facets) }));

  for (const batch of inBatches(listed, names)) {
    const ranges = batch.flatMap(({ directory, ...key }) =>
      names.map((name) => ({ ...key, ...directory.rangeOf(name) })),
    );
    const parts = await readRanges(sql, request, 'cells', ranges);
    const scanned = batch
      .map((segment) => scan(segment, parts.splice(0, names.length), facets, conditions, cutConfig))
      .filter(({ rows }) => rows.length > 0);
    const devices = request.withDevices
      ? await readRanges(sql, request, 'devices', scanned.map(deviceRange))
      : [];

    for (const [index, { day, counts, columns, rows }] of scanned.entries()) {
      const periods = byHour
        ? rowsByHour(required(columns.get('quarter'), 'times'), rows, timeline)
        : new Map([[timeline.buckets[timeline.bucketOf(day)]?.lastDay ?? day, rows]]);
      columns.delete('quarter');
      const bytes = devices[index];
      for (const [period, own] of periods)
        yield { period, cells: cellsAt(own, counts, columns, bytes && devicesAt(bytes, own, rows[0])) };
    }
  }
}

function* inBatches(segments: Listed[], names: (Facet | 'counts')[]): Generator<Listed[]> {
  let batch: Listed[] = [];
  let bytes = 0;
  for (const segment of segments) {
    batch.push(segment);
    const { directory } = segment;
    // Each row may come to be held as a number.
    bytes += directory.size * NUMBER_BYTES;
    for (const { start, end } of names.map((name) => directory.rangeOf(name))) bytes += end - start;
    if (bytes < BYTES_A_FETCH) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

function scan(
  { directory, ...key }: Listed,
  parts: Buffer[],
  facets: Facet[],
  conditions: Condition[],
  cutConfig: ((config: Label) => Label) | undefined,
): Scanned {
  const [counts, ...labels] = parts.map((bytes) => PackedColumn.decode(bytes));
  const columns = new Map(facets.map((facet, index) => [facet, required(labels[index], facet)]));
  if (cutConfig) columns.get('config')?.values.forEach((text, code, all) => (all[code] = cutConfig(text)));

  const kept = new Uint8Array(directory.size).fill(1);
  for (const { facet, derive, anyOf } of conditions) {
    const passes = (label: Label): boolean => anyOf.includes(derive ? derive(label) : label);
    required(columns.get(facet), facet).filter(kept, passes);
  }
  return { ...key, counts: required(counts, 'counts'), columns, rows: rowsKept(kept) };
}

function rowsKept(kept: Uint8Array): Int32Array {
  const [first, last] = spanOf(kept);
  const rows = new Int32Array(last - first + 1);
  let size = 0;
  for (let row = first; row <= last; row++) if (kept[row]) rows[size++] = row;
  return rows.subarray(0, size);
}

/** Rows are sorted by their labels, so those that pass often lie close together. */
function deviceRange({ day, id, rows }: Scanned): SegmentKey & { start: number; end: number } {
  return { day, id, start: (rows[0] ?? 0) * NUMBER_BYTES, end: ((rows.at(-1) ?? 0) + 1) * NUMBER_BYTES };
}

function rowsByHour(quarters: PackedColumn, rows: Int32Array, timeline: Timeline): Map<number, Int32Array> {
  const hours = new Map<number, number[]>();
  const lists = quarters.values.map((quarter) => {
    const hour = timeline.periodOf(Number(quarter) * QUARTER);
    if (hour === undefined) return undefined;
    if (!hours.has(hour)) hours.set(hour, []);
    return hours.get(hour);
  });
  const codes = quarters.at(rows);
  for (let index = 0; index < rows.length; index++) lists[codes[index] ?? 0]?.push(rows[index] ?? 0);
  return new Map([...hours].flatMap(([hour, own]) => (own.length > 0 ? [[hour, new Int32Array(own)]] : [])));
}
