import { setImmediate } from 'node:timers/promises';
import type { Services } from '@/server/boot/services';
import { linksToIssue } from '@/server/demo/catalogue';
import { type FleetDay, simulateFleet } from '@/server/demo/fleet';
import type { FleetPreset } from '@/server/demo/options';
import { simulatedSender } from '@/server/demo/send-fleet';
import { linesOf } from '@/server/ingest/delivery';
import type { Sender } from '@/server/ingest/load-senders';
import { readEvents } from '@/server/ingest/read-events';
import { batchSchema } from '@/server/ingest/schema';
import { issueLink } from '@/server/links/issue-link';
import { DAY } from '@/server/platform/time/days';
import { IDS_KEPT_MS } from '@/server/storage/ids';
import { requestRebuild } from '@/server/storage/state';
import { inParallel } from '../in-parallel';
import { count, progress } from '../table';
import { type BenchApp, endOfYesterday, type FilledApp, rangeOf } from './apps';

/** One more than Postgres keeps ids for, so that it ends with the very ids that ingest would have left. */
const INGESTED_DAYS = IDS_KEPT_MS / DAY + 1;
const EVENTS_A_FLUSH = 50_000;
/** Enough waiting requests to fill two commits. */
const IN_FLIGHT = 1200;
/** A flush goes on meanwhile, and gets a turn after this many requests. */
const REQUESTS_A_TURN = 20;

/** Fills an empty app. Its last days go through all of ingest, with the worker running. */
export async function loadFleet(services: Services, app: BenchApp, preset: FleetPreset): Promise<FilledApp> {
  const links = [];
  for (const input of linksToIssue(preset)) links.push((await issueLink(services, app.id, input)).link);
  const options = { ...preset, end: endOfYesterday(), links };
  const days = [...simulateFleet(options)];
  const sender = await simulatedSender(services, app.id);

  let events = await queueDays(services, sender, days.slice(0, -INGESTED_DAYS));
  await requestRebuild(services.sql, app.id);
  await services.storage.drain(app.id);
  progress(`Queued and derived ${count(events)} events. The last ${INGESTED_DAYS} days go through ingest.`);

  services.storage.start();
  for (const { batches } of days.slice(-INGESTED_DAYS))
    await inParallel(IN_FLIGHT, [...batches], async (batch) => {
      const { accepted } = await services.ingest.accept(sender, batch);
      if (accepted < batch.events.length) throw new Error('A simulated event was not accepted.');
      events += accepted;
    });
  for (const { backend } of days)
    for (const batch of backend) events += (await services.ingest.acceptFromBackend(sender, batch)).accepted;
  await services.storage.drain(app.id);
  return { ...app, events, range: rangeOf(options) };
}

/** Reads events as ingest does, but spares storing ids that would be dropped again, and deriving after each flush. */
async function queueDays({ sql, storage }: Services, sender: Sender, days: FleetDay[]): Promise<number> {
  const appId = sender.app.id;
  const lines: string[] = [];
  let [total, requests, flushing] = [0, 0, Promise.resolve()];
  async function flush(taken: string[]): Promise<void> {
    await sql`
      insert into event_queue (app_id, size, simulated, events)
      values (${appId}, ${taken.length}, ${taken.length}, ${taken.join('\n')})`;
    await storage.catchUp(appId);
    if (Math.floor((total + taken.length) / 1e6) > Math.floor(total / 1e6))
      progress(`Loading a fleet: ${count(total + taken.length)} events`);
    total += taken.length;
  }

  for (const { batches } of days)
    for (const body of batches) {
      const batch = batchSchema.parse(body);
      const { events, rejected } = await readEvents(sender, batch);
      if (rejected[0]) throw new Error(`A simulated event was rejected (${rejected[0].message}).`);
      for (const { line } of linesOf(batch.device, events)) lines.push(line);
      if (++requests % REQUESTS_A_TURN === 0) await setImmediate();
      if (lines.length < EVENTS_A_FLUSH) continue;
      await flushing;
      flushing = flush(lines.splice(0));
    }
  await flushing;
  if (lines.length > 0) await flush(lines);
  return total;
}
