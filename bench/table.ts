export interface Result {
  measure: string;
  tessera: string;
  beside?: string;
  /** What the target is about. */
  figure: string;
  target?: string;
  met?: boolean;
}

export const count = (value: number): string => Math.round(value).toLocaleString('en');
export const times = (ratio: number): string =>
  `${ratio < 10 ? ratio.toFixed(ratio < 1 ? 2 : 1) : count(ratio)}×`;
const percent = (ratio: number): string => `${Math.round(ratio * 100)}%`;
export const duration = (ms: number): string =>
  ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;

export const withoutDates = (query: string): string => query.replace(/&(from|to)=[\d-]+/g, '');

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;
}

export async function timed<T>(work: () => Promise<T>): Promise<{ ms: number; value: T }> {
  const start = performance.now();
  const value = await work();
  return { ms: performance.now() - start, value };
}

export function progress(message: string): void {
  console.error(`[${String(Math.round(process.uptime())).padStart(4)} s] ${message}`);
}

/** A rate that must reach a share of another. */
export function shareOf(
  measure: string,
  rate: number,
  other: { name: string; rate: number },
  target: number,
): Result {
  return {
    measure,
    tessera: count(rate),
    beside: `${other.name} ${count(other.rate)}`,
    figure: percent(rate / other.rate),
    target: `≥ ${percent(target)}`,
    met: rate >= target * other.rate,
  };
}

export function cellsOf({ measure, tessera, beside = '', figure, target = '', met }: Result): string[] {
  return [measure, tessera, beside, figure, target, met === undefined ? '' : met ? 'yes' : 'no'];
}

export function markdownTable(results: Result[]): string {
  const rows = [['Measure', 'Tessera', 'Beside', 'Result', 'Target', 'Met'], ...results.map(cellsOf)];
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
