import type { Sql } from 'postgres';
import { releasesSpec, breakdownSpec, BREAKDOWNS, trendSpecs } from '@/app/apps/[appId]/overview-specs';
import { type ReportSpec, planReport } from '@/components/report/plan';
import type { DimensionName } from '@/server/analytics/reports/dimensions';
import type { Filter } from '@/server/analytics/reports/selection';
import { formatDay } from '@/server/platform/time/days';
import type { Client } from './client';
import { medianTime, type Race, race, speedUp } from './race';
import { duration, type Result, sum, times } from './table';

const SPECS: ReportSpec[] = [
  ...Object.values(trendSpecs('day')),
  ...BREAKDOWNS.map(breakdownSpec),
  releasesSpec('day'),
];

/** The query strings of the overview. With a filter, only those that it changes and that can take it. */
export function overviewQueries({ app }: Client, filter?: Filter): string[] {
  const view = {
    range: app.range,
    filters: filter ? [filter] : [],
    debug: false,
  };
  return SPECS.filter((spec) => !filter || !spec.unfiltered)
    .map((spec) => planReport(spec, view))
    .flatMap(({ query }) => query ?? []);
}

export async function askInTurn(client: Client, queries: string[]): Promise<void> {
  for (const query of queries) await client.report(query);
}

async function compare(client: Client, sql: Sql, filter?: Filter): Promise<Race[]> {
  const races = [];
  for (const query of overviewQueries(client, filter)) races.push(await race(client, sql, query));
  return races;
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
