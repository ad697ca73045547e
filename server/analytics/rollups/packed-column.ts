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
    const { numbers, runs } = this;
    const passes = new Uint8Array(this.values.map((label) => Number(test(label))));
    if (!passes.includes(0)) return;
    if (!runs) {
      for (let row = 0; row < kept.length; row++)
        kept[row] = (kept[row] ?? 0) & (passes[numbers[row] ?? 0] ?? 0);
      return;
    }
    for (let run = 0, start = 0; run < runs.length; run++) {
      const end = start + (runs[run] ?? 0);
      if (!passes[numbers[run] ?? 0]) kept.fill(0, start, end);
      start = end;
    }
  }
}
