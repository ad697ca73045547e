// One column of packed facts: a number for each row, stored as runs where that is shorter.
import { cbor, type Label, narrowed } from './cells';

const MAX_RUN = 255;

export type Span = [first: number, last: number];

/** The head has the labels, and the runs if there are any. Otherwise the body has the numbers, all equally wide. */
export interface ColumnBytes {
  head: Buffer;
  body: Buffer;
}

type Head = [values: Label[], numbers: ArrayLike<number> | null, runs: Uint8Array | null];

export class PackedColumn {
  private constructor(
    /** What the numbers stand for, if they are labels. */
    readonly values: Label[],
    private readonly numbers: ArrayLike<number>,
    /** If set, how many rows each of the numbers fills. */
    private readonly runs: Uint8Array | null,
    /** The row of the first number. */
    private readonly offset: number,
  ) {}

  static encode(numbers: Int32Array, values: Label[] = []): ColumnBytes {
    const heads: number[] = [];
    const runs: number[] = [];
    for (let start = 0, end = 1; start < numbers.length; end++) {
      if (end < numbers.length && numbers[end] === numbers[start] && end - start < MAX_RUN) continue;
      heads.push(numbers[start] ?? 0);
      runs.push(end - start);
      start = end;
    }
    const hasRuns = heads.length * 2 < numbers.length;
    const head: Head = hasRuns ? [values, narrowed(heads), new Uint8Array(runs)] : [values, null, null];
    return {
      head: Buffer.from(cbor.encode(head)),
      body: hasRuns ? Buffer.alloc(0) : writeNumbers(numbers, narrowed(numbers).BYTES_PER_ELEMENT),
    };
  }

  /** A body holds just the rows of `span`, and the column answers only for those. */
  static decode({ head, body }: ColumnBytes, [first, last]: Span): PackedColumn {
    const [values, numbers, runs] = cbor.decode(head) as Head;
    return numbers
      ? new PackedColumn(values, numbers, runs, 0)
      : new PackedColumn(values, readNumbers(body, last - first + 1), null, first);
  }

  /** The numbers of these rows, which must ascend. */
  at(rows: Int32Array): Int32Array {
    const { numbers, runs, offset } = this;
    const found = new Int32Array(rows.length);
    for (let index = 0, run = -1, end = 0; index < rows.length; index++) {
      const row = rows[index] ?? 0;
      if (runs) while (row >= end) end += runs[++run] ?? Infinity;
      found[index] = numbers[runs ? run : row - offset] ?? 0;
    }
    return found;
  }

  /** Sets `kept` to 0 in each row whose label fails. */
  filter(kept: Uint8Array, test: (label: Label) => boolean): void {
    const { values, numbers, runs, offset } = this;
    const passes = new Uint8Array(values.length);
    for (let code = 0; code < values.length; code++) if (test(values[code] ?? null)) passes[code] = 1;
    const [first, last] = spanOf(kept);
    if (!runs) {
      for (let row = first; row <= last; row++)
        kept[row] = (kept[row] ?? 0) & (passes[numbers[row - offset] ?? 0] ?? 0);
      return;
    }
    for (let run = 0, start = 0; start <= last; run++) {
      const end = start + (runs[run] ?? Infinity);
      if (end > first && !passes[numbers[run] ?? 0]) kept.fill(0, start, end);
      start = end;
    }
  }
}

/** The first and the last row that are kept. With none, the last comes before the first. */
export function spanOf(kept: Uint8Array): Span {
  // A Buffer searches far quicker than a typed array.
  const bytes = Buffer.from(kept.buffer, kept.byteOffset, kept.length);
  return [Math.max(bytes.indexOf(1), 0), bytes.lastIndexOf(1)];
}

/** Little-endian. Only numbers of four bytes have a sign. */
export function writeNumbers(numbers: ArrayLike<number>, width: number): Buffer {
  if (width === 1) return Buffer.from(Uint8Array.from(numbers));
  const bytes = Buffer.alloc(numbers.length * width);
  for (let index = 0; index < numbers.length; index++) {
    if (width === 2) bytes.writeUInt16LE(numbers[index] ?? 0, index * width);
    else bytes.writeInt32LE(numbers[index] ?? 0, index * width);
  }
  return bytes;
}

function readNumbers(bytes: Buffer, size: number): ArrayLike<number> {
  const width = bytes.length / size;
  if (width === 1) return bytes;
  const numbers = new Int32Array(size);
  for (let index = 0; index < size; index++)
    numbers[index] = width === 2 ? bytes.readUInt16LE(index * width) : bytes.readInt32LE(index * width);
  return numbers;
}
