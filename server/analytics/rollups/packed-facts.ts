// A packed segment has a row for each fact, sorted by its labels. `cells` holds a directory and then each column by
// itself, and `devices` holds a number for each row, so that a report can fetch just the bytes that it uses.
import { required } from '@/server/platform/required';
import { type Cells, type Column, columnOf, Dictionary, type EncodedCells, type Label } from './cells';
import { type ColumnBytes, PackedColumn, type Span, writeNumbers } from './packed-column';
import type { Facet } from './streams';

/** Of a device's number, and of each entry in the directory. */
export const NUMBER_BYTES = 4;

export interface ByteRange {
  start: number;
  end: number;
}

export type ColumnName = Facet | 'counts';

/** The number of rows, then where each column's head and body end. The counts come first, and then the facets. */
export class Directory {
  constructor(
    private readonly bytes: Buffer,
    private readonly facets: Facet[],
  ) {}

  static lengthFor(facets: Facet[]): number {
    return (1 + 2 * (facets.length + 1)) * NUMBER_BYTES;
  }

  get size(): number {
    return this.entry(0);
  }

  get allRows(): Span {
    return [0, this.size - 1];
  }

  headOf(column: ColumnName): ByteRange {
    const index = this.indexOf(column);
    return {
      start: index === 0 ? Directory.lengthFor(this.facets) : this.entry(index),
      end: this.entry(index + 1),
    };
  }

  /** Empty for a column of runs. */
  bodyOf(column: ColumnName, [first, last]: Span = this.allRows): ByteRange {
    const index = this.indexOf(column);
    const start = this.entry(index + 1);
    const width = (this.entry(index + 2) - start) / this.size;
    return { start: start + first * width, end: start + (last + 1) * width };
  }

  hasRuns(column: ColumnName): boolean {
    const { start, end } = this.bodyOf(column);
    return start === end;
  }

  private indexOf(column: ColumnName): number {
    return column === 'counts' ? 0 : 2 * (this.facets.indexOf(column) + 1);
  }

  private entry(index: number): number {
    return this.bytes.readInt32LE(index * NUMBER_BYTES);
  }
}

/**
 * Packs tables that have one device in each cell. Rows that agree in every label and in their device are added up, so
 * a fact and its erasure cancel. Undefined if nothing is left.
 */
export function packFacts(tables: Cells[], facets: Facet[]): EncodedCells | undefined {
  const columns = facets.map((facet) => joinColumns(tables.map((table) => columnOf(table, facet))));
  const devices = join(tables.map((table) => required(table.devices, 'devices').loose));
  const counts = join(tables.map((table) => required(table.counts, 'counts')));

  const keys = [...columns.map(({ codes }) => codes), devices];
  const rows = addUpEqualRows(
    keys.reduceRight(sortedBy, firstRows(counts.length)),
    keys.toReversed(),
    counts,
  );
  if (rows.length === 0) return undefined;

  const parts = [
    PackedColumn.encode(pick(counts, rows)),
    ...columns.map(({ values, codes }) => encodeLabels(values, pick(codes, rows))),
  ].flatMap(({ head, body }) => [head, body]);
  let end = Directory.lengthFor(facets);
  const directory = writeNumbers([rows.length, ...parts.map(({ length }) => (end += length))], NUMBER_BYTES);
  return {
    cells: Buffer.concat([directory, ...parts]),
    devices: writeNumbers(pick(devices, rows), NUMBER_BYTES),
  };
}

export function unpackFacts({ cells, devices }: EncodedCells, facets: Facet[]): Cells {
  const directory = new Directory(cells, facets);
  const rows = firstRows(directory.size);
  const bytesIn = ({ start, end }: ByteRange): Buffer => cells.subarray(start, end);
  const read = (name: ColumnName): PackedColumn =>
    PackedColumn.decode(
      { head: bytesIn(directory.headOf(name)), body: bytesIn(directory.bodyOf(name)) },
      directory.allRows,
    );
  const columns = new Map(facets.map((facet) => [facet, read(facet)]));
  return cellsAt(rows, read('counts'), columns, devicesAt(required(devices, 'devices'), rows));
}

/** A table with a cell for each of these rows, which must ascend. */
export function cellsAt(
  rows: Int32Array,
  counts: PackedColumn,
  columns: Map<Facet, PackedColumn>,
  devices: Int32Array | undefined,
): Cells {
  const picked: Cells['columns'] = {};
  for (const [facet, column] of columns) picked[facet] = { values: column.values, codes: column.at(rows) };
  return {
    size: rows.length,
    columns: picked,
    counts: counts.at(rows),
    devices: devices && { loose: devices, ends: firstRows(rows.length + 1).subarray(1), bitmaps: new Map() },
  };
}

/** `bytes` holds the devices from the row `first` on. */
export function devicesAt(bytes: Buffer, rows: Int32Array, first = 0): Int32Array {
  return rows.map((row) => bytes.readInt32LE((row - first) * NUMBER_BYTES));
}

function firstRows(size: number): Int32Array {
  const rows = new Int32Array(size);
  for (let row = 0; row < size; row++) rows[row] = row;
  return rows;
}

function pick(numbers: ArrayLike<number>, rows: ArrayLike<number>): Int32Array {
  const picked = new Int32Array(rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = numbers[rows[index] ?? 0] ?? 0;
  return picked;
}

function join(parts: ArrayLike<number>[]): Int32Array {
  const joined = new Int32Array(parts.reduce((size, { length }) => size + length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}

function joinColumns(columns: Column[]): { values: Label[]; codes: Int32Array } {
  const dictionary = new Dictionary();
  const parts = columns.map(({ values, codes }) =>
    pick(
      values.map((label) => dictionary.codeOf(label)),
      codes,
    ),
  );
  return { values: dictionary.values, codes: join(parts) };
}

/** Leaves behind the labels that no row has. */
function encodeLabels(values: Label[], codes: Int32Array): ColumnBytes {
  const used: Label[] = [];
  const renumbered = new Int32Array(values.length).fill(-1);
  for (const code of codes)
    if (renumbered[code] === -1) renumbered[code] = used.push(values[code] ?? null) - 1;
  return PackedColumn.encode(pick(renumbered, codes), used);
}

/** A stable radix sort, so sorting by the last key first orders the rows by all keys. */
function sortedBy(rows: Int32Array, key: Int32Array): Int32Array {
  let bits = 0;
  for (const number of key) bits |= number;
  let sorted = rows;
  for (let shift = 0; shift < 32 && bits >>> shift > 0; shift += 8) {
    const starts = new Int32Array(256);
    for (const number of key) starts[(number >>> shift) & 255] = (starts[(number >>> shift) & 255] ?? 0) + 1;
    for (let digit = 255, start = rows.length; digit >= 0; digit--)
      starts[digit] = start -= starts[digit] ?? 0;
    const next = new Int32Array(rows.length);
    for (const row of sorted) {
      const digit = ((key[row] ?? 0) >>> shift) & 255;
      const place = starts[digit] ?? 0;
      next[place] = row;
      starts[digit] = place + 1;
    }
    sorted = next;
  }
  return sorted;
}

/** Moves the counts of equal neighbours to the first of them, and returns the rows that still count. */
function addUpEqualRows(sorted: Int32Array, keys: Int32Array[], counts: Int32Array): Int32Array {
  let first = -1;
  for (const row of sorted) {
    if (first >= 0 && keys.every((key) => key[row] === key[first])) {
      counts[first] = (counts[first] ?? 0) + (counts[row] ?? 0);
      counts[row] = 0;
    } else first = row;
  }
  return sorted.filter((row) => counts[row] !== 0);
}
