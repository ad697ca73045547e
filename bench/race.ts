// Tessera beside plain SQL, which must give the same answer.
import assert from 'node:assert';
import type { Sql } from 'postgres';
import type { Report, Row } from '@/server/analytics/reports/report';
import { type PlainRow, PlainSql } from './baselines/plain-sql';
import type { Client } from './client';
import { duration, progress, quantile, type Result, timed, times } from './table';

const RUNS = 5;

/** The median of a few runs. Tessera caches no results. */
export async function medianTime<T>(work: () => Promise<T>): Promise<{ ms: number; value: T }> {
  const value = await work();
  const runs: number[] = [];
  while (runs.length < RUNS) runs.push((await timed(work)).ms);
  return { ms: quantile(runs, 0.5), value };
}

export interface Race {
  name: string;
  ours: number;
  plain: number;
}

export async function race(client: Client, sql: Sql, query: string): Promise<Race> {
  const params = new URLSearchParams(query);
  const [metrics = [], by = []] = ['metrics', 'by'].map((name) => params.get(name)?.split(','));
  const filters = [...params].filter(([name]) => !['metrics', 'by', 'from', 'to', 'limit'].includes(name));
  const ours = await medianTime(() => client.report(query));
  const plain = await timed(() =>
    new PlainSql(sql, { appId: client.app.id, ...ours.value.meta, by, filters }).answer(metrics),
  );
  assertSame(await client.report(query.replace(/&limit=\d+/, '')), plain.value, by, metrics);

  const name = `${metrics.join(', ')} by ${by.join(', ')}`;
  progress(
    `${name} ${filters.map((filter) => filter.join('=')).join(' ')}: ${duration(ours.ms)} beside ${duration(plain.ms)}`,
  );
  return { name, ours: ours.ms, plain: plain.ms };
}

export function assertSame(report: Report, plain: PlainRow[], by: string[], metrics: string[]): void {
  const numbersOf = (rows: Row[]): Map<string, Row[string]> =>
    new Map(
      rows.flatMap((row) =>
        metrics.flatMap((metric) => {
          const key = JSON.stringify([metric, row.total ? 'total' : by.map((name) => row[name])]);
          return row[metric] ? [[key, row[metric]] as const] : [];
        }),
      ),
    );
  assert.deepStrictEqual(numbersOf([...report.rows, { ...report.totals, total: 1 }]), numbersOf(plain));
}

export function speedUp(measure: string, ours: number, plain: number, target: number): Result {
  const ratio = plain / ours;
  return {
    measure,
    tessera: duration(ours),
    beside: `Plain SQL ${duration(plain)}`,
    figure: times(ratio),
    target: `≥ ${target}×`,
    met: ratio >= target,
  };
}
