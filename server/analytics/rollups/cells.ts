import { Encoder } from 'cbor-x';
import { required } from '@/server/platform/required';
import type { Facet } from './streams';

export type Label = string | null;

/** One facet of many cells: cell `i` has the label `values[codes[i]]`. */
export interface Column {
  values: Label[];
  codes: ArrayLike<number>;
}

/** The devices of many cells. */
export interface DeviceColumn {
  /** Small sets lie end to end: that of cell `i` runs from `ends[i - 1]` to `ends[i]`. */
  loose: ArrayLike<number>;
  ends: ArrayLike<number>;
  /** Large sets are Roaring bitmaps, by cell. */
  bitmaps: Map<number, Uint8Array>;
}

/** A table, held by column. Each cell is one combination of labels, with its count and its devices. */
export interface Cells {
  size: number;
  columns: Partial<Record<Facet, Column>>;
  counts?: ArrayLike<number>;
  devices?: DeviceColumn;
  /** Neighbouring cells with one number here toggle a device once, however many of them merge. */
  holdings?: ArrayLike<number>;
}

/** Cells of an older layout have no destinations. */
export function columnOf({ size, columns }: Cells, facet: Facet): Column {
  if (facet === 'destination') return columns[facet] ?? { values: [null], codes: new Uint8Array(size) };
  return required(columns[facet], `the facet ${facet}`);
}

export interface EncodedCells {
  cells: Buffer;
  devices: Buffer | null;
}

export const cbor = new Encoder({ useRecords: false, mapsAsObjects: true });

export function encodeCells({ size, columns, counts, devices }: Cells): EncodedCells {
  return {
    cells: Buffer.from(cbor.encode({ size, columns, counts })),
    devices: devices ? Buffer.from(cbor.encode([devices.loose, devices.ends, [...devices.bitmaps]])) : null,
  };
}

export function decodeCells(encoded: EncodedCells): Cells {
  const cells = cbor.decode(encoded.cells) as Cells;
  if (!encoded.devices) return cells;
  const [loose, ends, bitmaps] = cbor.decode(encoded.devices) as [
    Int32Array,
    Int32Array,
    [number, Uint8Array][],
  ];
  return { ...cells, devices: { loose, ends, bitmaps: new Map(bitmaps) } };
}

/** The numbers in the smallest array that holds them. */
export function narrowed(
  numbers: readonly number[] | Int32Array,
): Uint8Array | Uint16Array | Int32Array | Float64Array {
  let bits = 0;
  for (const number of numbers) {
    if (number !== (number | 0)) return new Float64Array(numbers);
    bits |= number;
  }
  if (bits >>> 8 === 0) return new Uint8Array(numbers);
  return bits >>> 16 === 0 ? new Uint16Array(numbers) : new Int32Array(numbers);
}

/** Hands out a code for each distinct label. */
export class Dictionary {
  readonly values: Label[] = [];
  private readonly codes = new Map<Label, number>();

  codeOf(label: Label): number {
    let code = this.codes.get(label);
    if (code === undefined) {
      code = this.values.push(label) - 1;
      this.codes.set(label, code);
    }
    return code;
  }
}
