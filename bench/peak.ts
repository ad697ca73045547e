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
import { count, duration, progress } from './table';

/** On busy cores, V8 takes about this long to optimise a server's code. */
export const WARM_UP_SECONDS = 10;
/** How long a server may take to see that an app is watched. */
const NOTICE_MS = 500;
const FOLD_WAIT_MS = 300_000;

interface Target {
  name: string;
  server: Running;
  /** A `from` clause for the rows that the load adds to. */
  rows: Fragment;
  /** Asks for the work that a server may put off. */
  hurry?: () => Promise<void>;
  /** Waits until that work is done. */
  finish?: () => Promise<void>;
}

async function rateOnce(sql: Sql, target: Target, traffic: Traffic, seconds: number): Promise<number> {
  const countRows = async (): Promise<number> =>
    (await sql<{ rows: number }[]>`select count(*)::int as rows from ${target.rows}`)[0]?.rows ?? 0;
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
  return (1000 * stored) / ms;
}

async function rateOf(sql: Sql, target: Target, traffic: Traffic, seconds: number): Promise<number> {
  const warmUp = Math.min(WARM_UP_SECONDS, seconds);
  await rateOnce(sql, { ...target, name: `${target.name}, warming up,` }, traffic, warmUp);
  await sql`checkpoint`;
  return rateOnce(sql, target, traffic, seconds);
}

export async function floorRate({ sql, env }: Site, traffic: Traffic, seconds: number): Promise<number> {
  await sql.unsafe(`drop table if exists baseline_events; ${CREATE_TABLE}`);
  const server = await startServer(['dist/bench-floor.js'], { DATABASE_URL: env.DATABASE_URL });
  try {
    return await rateOf(sql, { name: 'The floor', server, rows: sql`baseline_events` }, traffic, seconds);
  } finally {
    await server.stop();
    await sql`drop table baseline_events`;
  }
}

/** Its clock stops when every event has been folded. */
export async function tesseraRate(site: Site, traffic: Traffic, seconds: number): Promise<number> {
  const { sql } = site;
  const { appIds } = traffic;
  const target: Target = {
    name: 'Tessera',
    server: await site.server(),
    rows: sql`events where app_id = any(${appIds}::int[]) and at > ${new Date(Date.now() - 60_000).toISOString()}::timestamptz`,
    hurry: () => watch(sql, appIds),
    finish: () => foldAll(sql, appIds),
  };
  return rateOf(sql, target, traffic, seconds);
}

/** Makes the traffic's devices and labels known to their apps. */
export async function introduce(site: Site, { appIds, introductions }: Traffic): Promise<void> {
  progress(`Introducing ${count(introductions.length)} devices`);
  await sendOnce((await site.server()).port, introductions);
  await foldAll(site.sql, appIds);
  // Autovacuum would have done this for apps that are not brand new.
  await site.sql`analyze apps, sdk_keys, links, devices, label_sets, counters, fold_states, segments, histories, goal_credits`;
}

/** Does for each app what an open page does, for a moment. */
async function watch(sql: Sql, appIds: number[]): Promise<void> {
  await sql`
    insert into watched_apps (app_id, until) select unnest(${appIds}::int[]), now() + interval '2 seconds'
    on conflict (app_id) do update set until = excluded.until`;
}

async function foldAll(sql: Sql, appIds: number[]): Promise<void> {
  const deadline = performance.now() + FOLD_WAIT_MS;
  let renewAt = 0;
  while ((await sql`select from fold_queue where app_id = any(${appIds}::int[]) limit 1`).length > 0) {
    assert(performance.now() < deadline, `Events were still not folded after ${duration(FOLD_WAIT_MS)}.`);
    if (performance.now() > renewAt) {
      await watch(sql, appIds);
      renewAt = performance.now() + 1000;
    }
    await sleep(50);
  }
  await sql`delete from watched_apps where app_id = any(${appIds}::int[])`;
}
