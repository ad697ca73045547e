import type { SortKey } from './report-query';

export type Cell = string | number | null;

/** Digits count as numbers, so version 4.9 comes before 4.10. */
const collator = new Intl.Collator('en', { numeric: true });

/** Compares two rows by their cells, one for each key. Null comes last in either direction. */
export function compareCells(keys: SortKey<string>[], a: Cell[], b: Cell[]): number {
  for (let index = 0; index < keys.length; index++) {
    const [first, second] = [a[index], b[index]];
    if (first === second) continue;
    if (first == null || second == null) return first == null ? 1 : -1;
    const order =
      typeof first === 'number' && typeof second === 'number'
        ? first - second
        : collator.compare(String(first), String(second));
    if (order !== 0) return keys[index]?.descending ? -order : order;
  }
  return 0;
}
