// What readers notice, and what memory the server needs, while ingest runs.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDay, DAY } from '@/server/platform/time/days';
import { Client } from './client';
import type { BenchApp, FilledApp } from './data/apps';
import type { Loads } from './ingest';
import { sendPaced } from './load/paced';
import { sendAtPeak } from './load/wrk';
import { memoryResult, peakMemory } from './memory';
import { overviewQueries } from './overview';
import { duration, progress, quantile, type Result } from './table';

const PROBE_EVERY_MS = 50;
const POLL_EVERY_MS = 100;
const MAX_DELAY_MS = 2000;
const MAX_MEGABYTES = 700;

export async function measureLatency(loads: Loads): Promise<Result> {
  const { site, app, seconds } = loads;
  const [traffic, pace] = [await loads.traffic(20), (await loads.peak(20)).rate / 2];
  const client = new Client(await site.server(), app);
  const load = async (): Promise<void> => {
    const share = (await sendPaced({ port: client.server.port, traffic, seconds }, pace)) / seconds / pace;
    if (share < 0.95) progress(`Only ${Math.round(share * 100)}% of the intended load was taken.`);
  };

  await client.settle();
  const delays = await delaysUnder(client, load(), formatDay(Math.floor(Date.now() / DAY)));
  const delay = quantile(delays, 0.99);
  return {
    measure: 'Acknowledgement to report at half peak, p99',
    tessera: `${duration(delay)}, median ${duration(quantile(delays, 0.5))}`,
    figure: duration(delay),
    target: `< ${duration(MAX_DELAY_MS)}`,
    met: delay < MAX_DELAY_MS,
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
async function delaysUnder(client: Client<BenchApp>, load: Promise<void>, today: string): Promise<number[]> {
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
export async function measureMemory(loads: Loads<FilledApp>): Promise<Result> {
  const { site, app, seconds } = loads;
  const traffic = await loads.traffic(20);
  const client = new Client(await site.server(), app);
  progress('Full ingest and reports together');
  const queries = overviewQueries(app.range);
  const work = during(sendAtPeak({ port: client.server.port, traffic, seconds: 2 * seconds }), () =>
    Promise.all(queries.map((query) => client.report(query))),
  ).then(() => client.settle());
  const { megabytes } = await peakMemory(client.server, work);
  return memoryResult('Memory under full ingest and reports', megabytes, MAX_MEGABYTES);
}
