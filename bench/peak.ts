// The most events a second that Tessera and the floor can store.
import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fragment, Sql } from 'postgres';
import { CREATE_TABLE } from './baselines/table';
import { sendOnce } from './load/paced';
import type { Traffic } from './load/traffic';
import { CONNECTIONS, sendAtPeak } from './load/wrk';
import { type Running, startServer } from './processes';
import { watchProcessor } from './processor';
import type { Site } from './site';
import { count, duration, progress, type Result, shareOf } from './table';

/** On busy cores, V8 takes about this long to optimise a server's code. */
export const WARM_UP_SECONDS = 10;
/** How long a server may take to see that an app is watched. */
const NOTICE_MS = 500;
const BACKLOG_WAIT_MS = 600_000;

export interface Peak {
  /** Events a second, over the load and its backlog together. */
  rate: number;
  /** From the end of the load until all its work was done. */
  backlogMs: number;
}

interface Target {
  name: string;
  server: Running;
  /** An expression for the number of events that it holds. */
  stored: Fragment;
  /** Asks for the work that a server may put off. */
  hurry?: () => Promise<void>;
  /** Waits until that work is done. */
  finish?: () => Promise<void>;
}

async function rateOnce(sql: Sql, target: Target, traffic: Traffic, seconds: number): Promise<Peak> {
  const countRows = async (): Promise<number> =>
    (await sql<{ rows: number }[]>`select (${target.stored})::int as rows`)[0]?.rows ?? 0;
  const before = await countRows();
  const used = await watchProcessor(target.server, sql);

  let start = NaN;
  let hurried: Promise<void> | undefined;
  const answers = await sendAtPeak({ port: target.server.port, traffic, seconds }, () => {
    start = performance.now();
    // Just before the load ends, so that the clock does not run while the server has nothing to do.
    hurried = sleep(seconds * 1000 - NOTICE_MS).then(target.hurry);
  });
  const loadMs = performance.now() - start;
  await hurried;
  await target.finish?.();
  const ms = performance.now() - start;
  const processor = used?.();

  // When wrk stops, each connection may have a request under way.
  const stored = (await countRows()) - before;
  const requests = stored / traffic.eventsARequest;
  assert(
    requests >= answers && requests <= answers + CONNECTIONS,
    `${target.name} answered ${answers} requests, and stored ${stored} events.`,
  );
  const costs = Object.entries(processor ?? {}).map(
    ([part, time]) => `${part} ${count((1e6 * time) / stored)}`,
  );
  progress(
    `${target.name} stored ${count(stored)} events in ${duration(loadMs)}, and was done ${duration(ms - loadMs)} later.` +
      (processor ? ` µs an event: ${costs.join(', ')}.` : ''),
  );
  return { rate: (1000 * stored) / ms, backlogMs: ms - loadMs };
}

async function rateOf(sql: Sql, target: Target, traffic: Traffic, seconds: number): Promise<Peak> {
  const warmUp = Math.min(WARM_UP_SECONDS, seconds);
  await rateOnce(sql, { ...target, name: `${target.name}, warming up,` }, traffic, warmUp);
  // Autovacuum would have done this for apps that are not brand new.
  await sql`analyze apps, sdk_keys, links, storage_states, parts`;
  await sql`checkpoint`;
  return rateOnce(sql, target, traffic, seconds);
}

export async function floorRate({ sql, env }: Site, traffic: Traffic, seconds: number): Promise<number> {
  await sql.unsafe(`drop table if exists baseline_events; ${CREATE_TABLE}`);
  const server = await startServer(['dist/bench-floor.js'], { DATABASE_URL: env.DATABASE_URL });
  try {
    const stored = sql`select count(*) from baseline_events`;
    return (await rateOf(sql, { name: 'The floor', server, stored }, traffic, seconds)).rate;
  } finally {
    await server.stop();
    await sql`drop table baseline_events`;
  }
}

/** Its clock stops when reports show every event. */
export async function tesseraRate(site: Site, traffic: Traffic, seconds: number): Promise<Peak> {
  const { sql } = site;
  const { appIds } = traffic;
  const target: Target = {
    name: 'Tessera',
    server: await site.server(),
    stored: sql`
      (select coalesce(sum(size), 0) from event_queue where app_id = any(${appIds}::int[])) +
      (select coalesce(sum(rows), 0) from parts where app_id = any(${appIds}::int[]) and table_name = 'events')`,
    hurry: () => watch(sql, appIds),
    finish: () => clearBacklog(sql, appIds),
  };
  return rateOf(sql, target, traffic, seconds);
}

export function peakResult(
  measure: string,
  peak: Peak,
  other: { name: string; rate: number },
  target: number,
): Result {
  const result = shareOf(measure, peak.rate, other, target);
  return { ...result, tessera: `${result.tessera}, with ${duration(peak.backlogMs)} of backlog` };
}

/** Makes the traffic's devices known to their apps. Their backlog is cleared with that of the warm-up. */
export async function introduce(site: Site, { introductions }: Traffic): Promise<void> {
  progress(`Introducing ${count(introductions.length)} devices`);
  await sendOnce((await site.server()).port, introductions);
}

/** Does for each app what an open page does, for a moment. */
async function watch(sql: Sql, appIds: number[]): Promise<void> {
  await sql`
    insert into watched_apps (app_id, until) select unnest(${appIds}::int[]), now() + interval '2 seconds'
    on conflict (app_id) do update set until = excluded.until`;
}

export async function clearBacklog(sql: Sql, appIds: number[]): Promise<void> {
  const deadline = performance.now() + BACKLOG_WAIT_MS;
  const behind = (): Promise<readonly unknown[]> => sql`
    select from storage_states as state
    where app_id = any(${appIds}::int[]) and (underived > 0 or exists (select from event_queue where app_id = state.app_id))
    limit 1`;
  let renewAt = 0;
  while ((await behind()).length > 0) {
    assert(performance.now() < deadline, `Reports were still behind after ${duration(BACKLOG_WAIT_MS)}.`);
    if (performance.now() > renewAt) {
      await watch(sql, appIds);
      renewAt = performance.now() + 1000;
    }
    await sleep(50);
  }
  await sql`delete from watched_apps where app_id = any(${appIds}::int[])`;
}
