// What readers notice, and what memory the server needs, while ingest runs.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDay, DAY } from '@/server/platform/time/days';
import type { Client } from './client';
import { memoryResult } from './footprint';
import { knownTraffic } from './ingest';
import { sendPaced } from './load/paced';
import { sendAtPeak } from './load/wrk';
import { askInTurn, overviewQueries } from './overview';
import { medianTime } from './race';
import { tesseraRate } from './peak';
import { watchingMemory } from './processes';
import { clientOf, type Dataset } from './run';
import { duration, progress, quantile, type Result, timed, times } from './table';

const PROBE_EVERY_MS = 50;
const POLL_EVERY_MS = 100;

export async function* measureUnderLoad(fleet: Dataset, seconds: number): AsyncGenerator<Result> {
  const client = await clientOf(fleet);
  const traffic = await knownTraffic(fleet.site, fleet.app, 20, seconds);
  const pace = (await tesseraRate(fleet.site, traffic, seconds)) / 2;
  const load = async (): Promise<void> => {
    const share = (await sendPaced({ port: client.server.port, traffic, seconds }, pace)) / seconds / pace;
    if (share < 0.95) progress(`Only ${Math.round(share * 100)}% of the intended load was taken.`);
  };

  progress('Reports under load');
  // Up to today, which is where the load lands.
  const today = formatDay(Math.floor(Date.now() / DAY));
  const queries = overviewQueries(client).map((query) => query.replace(/to=[\d-]+/, `to=${today}`));
  const overview = (): Promise<void> => askInTurn(client, queries);
  const idle = (await medianTime(overview)).ms;

  const runs: number[] = [];
  await during(load(), async () => void runs.push((await timed(overview)).ms));
  await client.settle();
  const busy = quantile(runs, 0.5);
  yield {
    measure: 'Overview while ingest runs at half its peak',
    tessera: duration(busy),
    beside: `Idle ${duration(idle)}`,
    figure: times(busy / idle),
    target: '≤ 3×',
    met: busy <= 3 * idle,
  };

  const delay = quantile(await delaysUnder(client, load(), today), 0.99);
  yield {
    measure: 'Acknowledgement to report at half peak, p99',
    tessera: duration(delay),
    figure: duration(delay),
    target: '< 2 s',
    met: delay < 2000,
  };
}

/** Repeats `step` for as long as the load runs. */
async function during(load: Promise<unknown>, step: () => Promise<unknown>): Promise<void> {
  let running = true;
  const repeat = async (): Promise<void> => {
    while (running) await step();
  };
  await Promise.all([load.finally(() => (running = false)), repeat()]);
}

/** Sends goals with names of their own, and notes when each first shows in a report. */
async function delaysUnder(client: Client, load: Promise<void>, today: string): Promise<number[]> {
  const acknowledged = new Map<unknown, number>();
  const delays: number[] = [];
  let sending = true;

  const probing = during(load, async () => {
    const id = randomUUID();
    await client.send({ device: { id }, events: [{ id, type: 'goal', name: id, at: Date.now() }] });
    acknowledged.set(id, performance.now());
    await sleep(PROBE_EVERY_MS);
  }).finally(() => (sending = false));

  const poll = async (): Promise<void> => {
    while (sending || acknowledged.size > 0) {
      for (const { name } of (await client.report(`metrics=goals&by=name&from=${today}`)).rows) {
        const since = acknowledged.get(name);
        if (since !== undefined) delays.push(performance.now() - since);
        acknowledged.delete(name);
      }
      await sleep(POLL_EVERY_MS);
    }
  };
  await Promise.all([probing, poll()]);
  return delays;
}

/** Full ingest, while someone keeps loading the overview as a browser does: all its reports at once. */
export async function measureMemory(fleet: Dataset, seconds: number): Promise<Result> {
  const client = await clientOf(fleet);
  const traffic = await knownTraffic(fleet.site, fleet.app, 20, seconds);
  progress('Full ingest and reports together');
  const queries = overviewQueries(client);
  const work = during(sendAtPeak({ port: client.server.port, traffic, seconds }), () =>
    Promise.all(queries.map((query) => client.report(query))),
  ).then(() => client.settle());
  const { samples } = await watchingMemory(client.server, work);
  return memoryResult('Memory under full ingest and reports', samples);
}
