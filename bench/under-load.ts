// What readers notice while ingest runs at half its peak.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDay, DAY } from '@/server/platform/time/days';
import type { Client } from './client';
import { type Load, sendLoad } from './load';
import { askInTurn, medianTime, overviewQueries } from './overview';
import { duration, progress, quantile, type Result, timed, times } from './table';

const PROBE_EVERY_MS = 50;
const POLL_EVERY_MS = 100;

export async function measureUnderLoad(client: Client, load: Load): Promise<Result[]> {
  progress('Reports under load');
  // Up to today, which is where the load lands.
  const today = formatDay(Math.floor(Date.now() / DAY));
  const queries = overviewQueries(client).map((query) => query.replace(/to=[\d-]+/, `to=${today}`));
  const overview = (): Promise<void> => askInTurn(client, queries);
  const idle = (await medianTime(overview)).ms;

  const runs: number[] = [];
  await during(load, async () => void runs.push((await timed(overview)).ms));
  await client.settle();
  const [busy, delay] = [quantile(runs, 0.5), quantile(await delaysUnder(client, load, today), 0.99)];
  return [
    {
      measure: 'Overview while ingest runs at half its peak',
      tessera: duration(busy),
      beside: `Idle ${duration(idle)}`,
      figure: times(busy / idle),
      target: '≤ 3×',
      met: busy <= 3 * idle,
    },
    {
      measure: 'Acknowledgement to report at half peak, p99',
      tessera: duration(delay),
      figure: duration(delay),
      target: '< 2 s',
      met: delay < 2000,
    },
  ];
}

/** Repeats `step` for as long as the load runs, and makes sure that the load kept its pace. */
async function during(load: Load, step: () => Promise<void>): Promise<void> {
  const end = performance.now() + load.seconds * 1000;
  const repeat = async (): Promise<void> => {
    while (performance.now() < end) await step();
  };
  const [events] = await Promise.all([sendLoad(load), repeat()]);
  const share = events / load.seconds / (load.eventsASecond ?? 1);
  if (share < 0.95) progress(`Only ${Math.round(share * 100)}% of the intended load was taken.`);
}

/** Sends goals with names of their own, and notes when each first shows in a report. */
async function delaysUnder(client: Client, load: Load, today: string): Promise<number[]> {
  const acknowledged = new Map<unknown, number>();
  const delays: number[] = [];
  let sending = true;

  const probing = during(load, async () => {
    const id = randomUUID();
    await client.send({ device: { id }, events: [{ id, type: 'goal', name: id, at: Date.now() }] });
    acknowledged.set(id, performance.now());
    await sleep(PROBE_EVERY_MS);
  }).finally(() => (sending = false));

  while (sending || acknowledged.size > 0) {
    for (const { name } of (await client.report(`metrics=goals&by=name&from=${today}`)).rows) {
      const since = acknowledged.get(name);
      if (since !== undefined) delays.push(performance.now() - since);
      acknowledged.delete(name);
    }
    await sleep(POLL_EVERY_MS);
  }
  await probing;
  return delays;
}

/** Full ingest, while someone keeps loading the overview as a browser does: all its reports at once. */
export async function loadAndRead(client: Client, load: Load): Promise<void> {
  progress('Full ingest and reports together');
  const queries = overviewQueries(client);
  await during(
    { ...load, seconds: 2 * load.seconds },
    async () => void (await Promise.all(queries.map((query) => client.report(query)))),
  );
  await client.settle();
}
