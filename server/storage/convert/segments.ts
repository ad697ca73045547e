// Reads the rollups of releases 0.1.0 and 0.2.0. A segment holds cells: combinations of labels, with a count and devices.
import { Encoder } from 'cbor-x';
import { RoaringBitmap32 } from 'roaring-wasm';

type Label = string | null;

/** A set of labels that one stream of facts was rolled up by. */
export interface Grain {
  id: number;
  stream: string;
  facets: string[];
  /** A packed grain has a row for each tap. */
  form?: 'packed' | 'retired';
}

export interface Segment {
  cells: Buffer;
  devices: Buffer | null;
}

export interface Cell {
  labels: Record<string, Label>;
  count: number;
  devices: number[];
}

interface Column {
  values: Label[];
  codes: ArrayLike<number>;
}

const cbor = new Encoder({ useRecords: false, mapsAsObjects: true });

export function readCells(segment: Segment, grain: Grain): Cell[] {
  const { size, columns, counts, devicesOf } =
    grain.form === 'packed' ? unpack(segment, grain) : decode(segment);
  const named = Object.entries(columns);
  return Array.from({ length: size }, (_, cell) => ({
    labels: Object.fromEntries(
      named.map(([facet, { values, codes }]) => [facet, values[codes[cell] ?? 0] ?? null]),
    ),
    count: counts?.[cell] ?? 0,
    devices: devicesOf(cell),
  }));
}

interface Decoded {
  size: number;
  columns: Record<string, Column>;
  counts?: ArrayLike<number>;
  devicesOf: (cell: number) => number[];
}

/** Small sets of devices lie end to end, and large ones are Roaring bitmaps. */
function decode({ cells, devices }: Segment): Decoded {
  const table = cbor.decode(cells) as Omit<Decoded, 'devicesOf'>;
  if (!devices) return { ...table, devicesOf: () => [] };
  const [loose, ends, bitmaps] = cbor.decode(devices) as [Int32Array, Int32Array, [number, Uint8Array][]];
  const bitmapOf = new Map(bitmaps);
  function devicesOf(cell: number): number[] {
    const bytes = bitmapOf.get(cell);
    if (!bytes) return Array.from(loose.slice(ends[cell - 1] ?? 0, ends[cell]));
    const bitmap = RoaringBitmap32.deserialize('portable', bytes);
    const members = bitmap.toArray();
    bitmap.dispose();
    return members;
  }
  return { ...table, devicesOf };
}

/** A directory gives the number of rows, then where the head and the body of each column end. The counts come first. */
function unpack({ cells, devices }: Segment, { facets }: Grain): Decoded {
  const entry = (index: number): number => cells.readInt32LE(4 * index);
  const size = entry(0);
  function column(index: number): Column {
    const start = index === 0 ? 4 * (2 * facets.length + 3) : entry(2 * index);
    const [middle, end] = [entry(2 * index + 1), entry(2 * index + 2)];
    const [values, heads, runs] = cbor.decode(cells.subarray(start, middle)) as [
      Label[],
      Int32Array | null,
      Uint8Array,
    ];
    if (heads)
      return {
        values,
        codes: Array.from(heads).flatMap((code, run) => Array<number>(runs[run] ?? 0).fill(code)),
      };
    const width = (end - middle) / size;
    const codeAt = (row: number): number =>
      width === 4 ? cells.readInt32LE(middle + 4 * row) : cells.readUIntLE(middle + width * row, width);
    return { values, codes: Array.from({ length: size }, (_, row) => codeAt(row)) };
  }
  return {
    size,
    counts: column(0).codes,
    columns: Object.fromEntries(facets.map((facet, index) => [facet, column(index + 1)])),
    devicesOf: (row) => (devices ? [devices.readInt32LE(4 * row)] : []),
  };
}
