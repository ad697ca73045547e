// A hosted service's shape: the same devices and requests, spread over many apps.
import { setTimeout as sleep } from 'node:timers/promises';
import { type BenchApp, newApp } from './data/apps';
import { inParallel } from './in-parallel';
import { eventsToPrepare } from './ingest';
import { deviceDays, type Traffic, trafficOf } from './load/traffic';
import { clearBacklog, introduce, type Peak, peakResult, tesseraRate } from './peak';
import { watchProcessor } from './processor';
import type { Site } from './site';
import { count, duration, progress, type Result, sum } from './table';

/** What 0.2.0 reached over 100 and 1,000 apps. */
const MIN_SHARES = [0.63, 0.65] as const;
const MAX_IDLE_SHARE = 0.02;
const TIDY_WAIT_MS = 120_000;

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

export async function* measureManyApps(
  site: Site,
  seconds: number,
  appCounts: [number, number],
): AsyncGenerator<Result> {
  const peakOver = async (appCount: number): Promise<Peak> =>
    tesseraRate(site, await spreadOver(site, appCount, eventsToPrepare(1, seconds)), seconds);
  const { rate, backlogMs } = await peakOver(1);
  const one = { name: `One app (${duration(backlogMs)} of backlog)`, rate };
  for (const index of [0, 1] as const) {
    const measure = `Events/s at 1 a request, over ${count(appCounts[index])} apps`;
    yield peakResult(measure, await peakOver(appCounts[index]), one, MIN_SHARES[index]);
  }
}

/** It uses the apps that are there, if they are enough. */
export async function* measureIdle(site: Site, seconds: number, appCount: number): AsyncGenerator<Result> {
  const { sql } = site;
  const server = await site.server();
  const countApps = async (): Promise<number> => (await sql`select distinct app_id from usage`).length;
  if ((await countApps()) < appCount)
    await clearBacklog(sql, (await spreadOver(site, appCount, 10 * appCount)).appIds);

  // If tidying never ends, it counts as the cost of idling.
  progress('Waiting for the tidying that is due');
  const deadline = performance.now() + TIDY_WAIT_MS;
  const isTidying = async (): Promise<boolean> =>
    (await sql`select from storage_states where tidy_at <= ${Date.now()} limit 1`).length > 0;
  while (performance.now() < deadline && (await isTidying())) await sleep(500);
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
