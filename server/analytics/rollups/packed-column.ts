// One column of packed facts: a number for each row, stored as runs where that is shorter.
import { cbor, type Label, narrowed } from './cells';

const MAX_RUN = 255;

export class PackedColumn {
  private constructor(
    /** What the numbers stand for, if they are labels. */
    readonly values: Label[],
    private readonly numbers: ArrayLike<number>,
    /** If set, how many rows each of the numbers fills. */
    private readonly runs: Uint8Array | null,
  ) {}

  static encode(numbers: Int32Array, values: Label[] = []): Buffer {
    const heads: number[] = [];
    const runs: number[] = [];
    for (let start = 0, end = 1; start < numbers.length; end++) {
      if (end < numbers.length && numbers[end] === numbers[start] && end - start < MAX_RUN) continue;
      heads.push(numbers[start] ?? 0);
      runs.push(end - start);
      start = end;
    }
    const stored =
      heads.length * 2 < numbers.length ? [narrowed(heads), new Uint8Array(runs)] : [narrowed(numbers), null];
    return Buffer.from(cbor.encode([values, ...stored]));
  }

  static decode(bytes: Buffer): PackedColumn {
    return new PackedColumn(...(cbor.decode(bytes) as [Label[], ArrayLike<number>, Uint8Array | null]));
  }

  /** The numbers of these rows, which must ascend. */
  at(rows: Int32Array): Int32Array {
    const { numbers, runs } = this;
    const found = new Int32Array(rows.length);
    for (let index = 0, run = -1, end = 0; index < rows.length; index++) {
      const row = rows[index] ?? 0;
      if (runs) while (row >= end) end += runs[++run] ?? Infinity;
      found[index] = numbers[runs ? run : row] ?? 0;
    }
    return found;
  }

  /** Sets `kept` to 0 in each row whose label fails. */
  filter(kept: Uint8Array, test: (label: Label) => boolean): void {
    const { values, numbers, runs } = this;
    const passes = new Uint8Array(values.length);
    for (let code = 0; code < values.length; code++) if (test(values[code] ?? null)) passes[code] = 1;
    const [first, last] = spanOf(kept);
    if (!runs) {
      for (let row = first; row <= last; row++)
        kept[row] = (kept[row] ?? 0) & (passes[numbers[row] ?? 0] ?? 0);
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
export function spanOf(kept: Uint8Array): [first: number, last: number] {
  // A Buffer searches far quicker than a typed array.
  const bytes = Buffer.from(kept.buffer, kept.byteOffset, kept.length);
  return [Math.max(bytes.indexOf(1), 0), bytes.lastIndexOf(1)];
}
