// A hosted service's shape: the same devices and requests, spread over many apps.
import { setTimeout as sleep } from 'node:timers/promises';
import { type BenchApp, newApp } from './data/apps';
import { inParallel } from './in-parallel';
import { eventsToPrepare } from './ingest';
import { deviceDays, type Traffic, trafficOf } from './load/traffic';
import { introduce, tesseraRate } from './peak';
import { watchProcessor } from './processor';
import type { Site } from './site';
import { count, progress, type Result, shareOf, sum } from './table';

const IDLE_APPS = 1000;
const MAX_IDLE_SHARE = 0.02;
const MERGE_WAIT_MS = 120_000;

async function spreadOver(site: Site, appCount: number, events: number): Promise<Traffic> {
  progress(appCount > 1 ? `Making ${count(appCount)} apps` : 'Making one app');
  const traffic = await site.withServices(async (services) => {
    const apps: BenchApp[] = [];
    await inParallel(4, Array.from({ length: appCount }), async () => apps.push(await newApp(services)));
    return trafficOf(services, apps, deviceDays(events, 1), 1);
  });
  await introduce(site, traffic);
  return traffic;
}

export async function* measureManyApps(site: Site, seconds: number): AsyncGenerator<Result> {
  const rateOver = async (appCount: number): Promise<number> =>
    tesseraRate(site, await spreadOver(site, appCount, eventsToPrepare(1, seconds)), seconds);
  const one = { name: 'One app', rate: await rateOver(1) };
  yield shareOf('Events/s at 1 a request, over 100 apps', await rateOver(100), one, 0.6);
  yield shareOf('Events/s at 1 a request, over 1,000 apps', await rateOver(1000), one, 0.4);
}

/** It uses the apps that are there, if they are enough. */
export async function* measureIdle(site: Site, seconds: number): AsyncGenerator<Result> {
  const { sql } = site;
  const server = await site.server();
  const countApps = async (): Promise<number> => (await sql`select distinct app_id from usage`).length;
  if ((await countApps()) < IDLE_APPS) await spreadOver(site, IDLE_APPS, 10 * IDLE_APPS);

  // Merging and vacuuming are the last of the events' work. If merging never ends, it counts as the cost of idling.
  progress('Waiting for the last merges');
  const deadline = performance.now() + MERGE_WAIT_MS;
  const isMerging = async (): Promise<boolean> =>
    (await sql`select from fold_states where folded_at is not null limit 1`).length > 0;
  while (performance.now() < deadline && (await isMerging())) await sleep(500);
  await sql`vacuum analyze`;
  await sql`checkpoint`;

  progress(`Idling for ${seconds} s`);
  const used = await watchProcessor(server, sql);
  if (!used) throw new Error('This part needs Linux, and Postgres on the same machine.');
  await sleep(seconds * 1000);
  const times = used();
  const ofACore = (time: number): string => `${((100 * time) / seconds).toFixed(1)}%`;
  const total = sum(Object.values(times));
  yield {
    measure: `Processor used by ${count(await countApps())} idle apps`,
    tessera: `Server ${ofACore(total - times.postgres)}, Postgres ${ofACore(times.postgres)}`,
    figure: `${ofACore(total)} of a core`,
    target: `< ${100 * MAX_IDLE_SHARE}%`,
    met: total / seconds < MAX_IDLE_SHARE,
  };
}
