// Reads packed segments in steps that each narrow the next: their directories, the columns of runs, the other columns,
// and the devices. Bytes travel as hex, so what is not fetched is most of the gain.
import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import type { Label } from '../rollups/cells';
import { type ColumnBytes, PackedColumn, type Span, spanOf } from '../rollups/packed-column';
import {
  type ByteRange,
  cellsAt,
  type ColumnName,
  devicesAt,
  Directory,
  NUMBER_BYTES,
} from '../rollups/packed-facts';
import {
  readHeads,
  readRanges,
  type SegmentKey,
  type Slice,
  type SliceRequest,
} from '../rollups/segment-store';
import { type Facet, type Grain, QUARTER } from '../rollups/streams';
import { configCutter, type Projection, remembered } from './projection';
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

interface Test {
  facet: Facet;
  passes: (label: Label) => boolean;
}

type Range = SegmentKey & ByteRange;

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
  const tests = projection.conditions.map(({ facet, derive, anyOf }): Test => ({
    facet,
    passes: remembered((label) => anyOf.includes(derive ? derive(label) : label)),
  }));
  const cutConfig = projection.configKeys && configCutter(projection.configKeys);
  const heads = await readHeads(sql, request, Directory.lengthFor(grain.facets));
  const listed = heads.map(({ head, ...key }) => ({ ...key, directory: new Directory(head, grain.facets) }));

  for (const batch of inBatches(listed, names)) {
    const scans = batch.map((segment) => new Scan(segment, names, tests, cutConfig));
    const fetch = (ranges: Range[]): Promise<Buffer[]> => readRanges(sql, request, 'cells', ranges);
    const columnHeads = await fetch(scans.flatMap((scan) => scan.heads()));
    const open = scans.filter((scan) => scan.takeHeads(columnHeads));
    const bodies = await fetch(open.flatMap((scan) => scan.bodies()));
    const scanned = open.map((scan) => scan.takeBodies(bodies)).filter(({ rows }) => rows.length > 0);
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

function* inBatches(segments: Listed[], names: ColumnName[]): Generator<Listed[]> {
  let batch: Listed[] = [];
  let bytes = 0;
  for (const segment of segments) {
    batch.push(segment);
    const { directory } = segment;
    // Each row may come to be held as a number.
    bytes += directory.size * NUMBER_BYTES;
    for (const name of names) bytes += directory.bodyOf(name).end - directory.headOf(name).start;
    if (bytes < BYTES_A_FETCH) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** One segment's way through the steps. Each `take` removes its own parts from the front of what was fetched. */
class Scan {
  private readonly key: SegmentKey;
  private readonly directory: Directory;
  private readonly kept: Uint8Array;
  private readonly columns = new Map<ColumnName, PackedColumn>();
  /** The heads of the columns that wait for their bodies. */
  private readonly waiting = new Map<ColumnName, Buffer>();
  private span: Span;

  constructor(
    { directory, ...key }: Listed,
    private readonly names: ColumnName[],
    private readonly tests: Test[],
    private readonly cutConfig: ((config: Label) => Label) | undefined,
  ) {
    [this.key, this.directory, this.span] = [key, directory, directory.allRows];
    this.kept = new Uint8Array(directory.size).fill(1);
  }

  heads(): Range[] {
    return this.names.map((name) => ({ ...this.key, ...this.directory.headOf(name) }));
  }

  /** Returns whether any row is left. */
  takeHeads(fetched: Buffer[]): boolean {
    for (const name of this.names) {
      const head = required(fetched.shift(), name);
      if (this.directory.hasRuns(name)) this.add(name, { head, body: Buffer.alloc(0) });
      else this.waiting.set(name, head);
    }
    const [first, last] = (this.span = spanOf(this.kept));
    return first <= last;
  }

  bodies(): Range[] {
    return Array.from(this.waiting.keys(), (name) => ({
      ...this.key,
      ...this.directory.bodyOf(name, this.span),
    }));
  }

  takeBodies(fetched: Buffer[]): Scanned {
    for (const [name, head] of this.waiting) this.add(name, { head, body: required(fetched.shift(), name) });
    const columns = new Map<Facet, PackedColumn>();
    for (const [name, column] of this.columns) if (name !== 'counts') columns.set(name, column);
    const counts = required(this.columns.get('counts'), 'counts');
    return { ...this.key, counts, columns, rows: rowsKept(this.kept) };
  }

  private add(name: ColumnName, bytes: ColumnBytes): void {
    const { cutConfig } = this;
    const column = PackedColumn.decode(bytes, this.span);
    this.columns.set(name, column);
    if (name === 'config' && cutConfig)
      column.values.forEach((text, code, all) => (all[code] = cutConfig(text)));
    for (const { facet, passes } of this.tests) if (facet === name) column.filter(this.kept, passes);
  }
}

function rowsKept(kept: Uint8Array): Int32Array {
  const [first, last] = spanOf(kept);
  const rows = new Int32Array(last - first + 1);
  let size = 0;
  for (let row = first; row <= last; row++) if (kept[row]) rows[size++] = row;
  return rows.subarray(0, size);
}

/** Rows are sorted by their labels, so those that pass often lie close together. */
function deviceRange({ day, id, rows }: Scanned): Range {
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
