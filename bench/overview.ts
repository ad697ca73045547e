import assert from 'node:assert';
import type { Sql } from 'postgres';
import { releasesSpec, breakdownSpec, BREAKDOWNS, trendSpecs } from '@/app/apps/[appId]/overview-specs';
import { type ReportSpec, planReport } from '@/components/report/plan';
import type { DimensionName } from '@/server/analytics/reports/dimensions';
import type { Report, Row } from '@/server/analytics/reports/report';
import type { Filter } from '@/server/analytics/reports/selection';
import { formatDay } from '@/server/platform/time/days';
import { type PlainRow, PlainSql } from './baselines/plain-sql';
import type { Client } from './client';
import { duration, progress, quantile, type Result, sum, timed, times } from './table';

const SPECS: ReportSpec[] = [
  ...Object.values(trendSpecs('day')),
  ...BREAKDOWNS.map(breakdownSpec),
  releasesSpec('day'),
];
const RUNS = 5;

/** The query strings of the overview. With a filter, only those that it changes and that can take it. */
export function overviewQueries({ app }: Client, filter?: Filter): string[] {
  const view = {
    range: app.range,
    filters: filter ? [filter] : [],
    debug: false,
  };
  return SPECS.filter((spec) => !filter || !spec.unfiltered)
    .map((spec) => planReport(spec, view))
    .flatMap(({ query, conflict }) => (conflict ? [] : query));
}

/** The median of a few runs. Tessera caches no results. */
export async function medianTime<T>(work: () => Promise<T>): Promise<{ ms: number; value: T }> {
  const value = await work();
  const runs: number[] = [];
  while (runs.length < RUNS) runs.push((await timed(work)).ms);
  return { ms: quantile(runs, 0.5), value };
}

export async function askInTurn(client: Client, queries: string[]): Promise<void> {
  for (const query of queries) await client.report(query);
}

interface Race {
  name: string;
  ours: number;
  plain: number;
}

async function race(client: Client, sql: Sql, query: string): Promise<Race> {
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

function assertSame(report: Report, plain: PlainRow[], by: string[], metrics: string[]): void {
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

async function compare(client: Client, sql: Sql, filter?: Filter): Promise<Race[]> {
  const races = [];
  for (const query of overviewQueries(client, filter)) races.push(await race(client, sql, query));
  return races;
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

/** The races together, and the one with the lowest ratio. */
function resultsOf(title: string, races: Race[], target: number): Result[] {
  const weakest = races.reduce((a, b) => (b.plain / b.ours < a.plain / a.ours ? b : a));
  return [
    speedUp(
      `${title}, ${races.length} queries`,
      sum(races.map(({ ours }) => ours)),
      sum(races.map(({ plain }) => plain)),
      target,
    ),
    speedUp(`… its weakest: ${weakest.name}`, weakest.ours, weakest.plain, target),
  ];
}

export async function measureOverview(client: Client, sql: Sql): Promise<Result[]> {
  return resultsOf('Overview', await compare(client, sql), 100);
}

/** By the commonest value, which leaves the most to count. */
async function filterOn(client: Client, split: DimensionName): Promise<Filter> {
  const dimension = split === 'config' ? 'config.city' : split;
  const { from, to } = client.app.range;
  const { rows } = await client.report(
    `metrics=taps&by=${dimension}&from=${formatDay(from)}&to=${formatDay(to)}`,
  );
  return { dimension, anyOf: [String(rows.find((row) => row[dimension])?.[dimension])] };
}

export async function measureFilter(client: Client, sql: Sql, split: DimensionName): Promise<Result[]> {
  const filter = await filterOn(client, split);
  return resultsOf(`Overview filtered by ${filter.dimension}`, await compare(client, sql, filter), 30);
}

/** Tessera's side of the races alone, for when there is no time for plain SQL. */
export async function* timeOverviews(client: Client): AsyncGenerator<Result> {
  for (const split of [undefined, ...BREAKDOWNS]) {
    const filter = split && (await filterOn(client, split));
    const runs: number[] = [];
    for (const query of overviewQueries(client, filter))
      runs.push((await medianTime(() => client.report(query))).ms);
    yield {
      measure: `Overview${filter ? ` filtered by ${filter.dimension}` : ''}, ${runs.length} queries`,
      tessera: duration(sum(runs)),
      figure: `Slowest ${duration(Math.max(...runs))}`,
    };
  }
}

export async function measureGrowth(busy: Client, quiet: Client): Promise<Result> {
  const timeOf = async (client: Client): Promise<number> =>
    (await medianTime(() => askInTurn(client, overviewQueries(client)))).ms;
  const [small, large] = [await timeOf(quiet), await timeOf(busy)];
  return {
    measure: `Overview with ${times(busy.app.events / quiet.app.events)} the events`,
    tessera: duration(large),
    beside: `Itself ${duration(small)}`,
    figure: times(large / small),
    target: '≤ 2×',
    met: large <= 2 * small,
  };
}
