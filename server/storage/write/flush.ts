// Turns the queue into parts, in the transaction that empties it. So each event is stored once, whenever a crash comes.
import { stat, writeFile } from 'node:fs/promises';
import type { Query } from '@/db/connect';
import { MINUTE, monthOf } from '@/server/platform/time/days';
import { FileLost } from '../duckdb/cache-folder';
import { duck } from '../duckdb/sql';
import { nextEpoch } from '../state';
import { EVENT_FIELDS, typesOf } from '../tables';
import { beginErasure } from './remove';
import type { Writer } from './writer';

const EVENTS_A_FLUSH = 50_000;
const BYTES_A_FLUSH = 16_000_000;

const TIDY_AFTER_MS = 10 * MINUTE;

const LINE = typesOf({ ...EVENT_FIELDS, deviceId: 'varchar', debug: 'boolean', epoch: 'bigint' });

interface Queued {
  id: string;
  size: number;
  bytes: number | null;
  erasedDevice: string | null;
}

/** Takes the oldest work, and says whether that was all. */
export async function flush(writer: Writer): Promise<boolean> {
  const { sql } = writer.session;
  const appId = writer.app.id;
  const oldest = await sql<Queued[]>`
    select id, size, octet_length(events) as bytes, erased_device as "erasedDevice"
    from event_queue where app_id = ${appId} order by created_at, id limit ${EVENTS_A_FLUSH + 1}`;
  const batch = firstBatch(oldest, writer.share);
  if (batch.length === 0) return true;

  const taken = await sql<{ events: string | null; size: number; simulated: number }[]>`
    delete from event_queue where app_id = ${appId} and id = any(${batch.map(({ id }) => id)}::uuid[])
    returning events, size, simulated`;
  const commits = taken.filter(({ events }) => events !== null);
  if (commits.length > 0) {
    const sumOf = (count: 'size' | 'simulated'): number => commits.reduce((sum, row) => sum + row[count], 0);
    await addEvents(writer, commits.map(({ events }) => events).join('\n'));
    await noteUsage(sql, appId, sumOf('size'), sumOf('simulated'));
  }
  // An empty row says that the app's settings have changed.
  if (batch.some(({ size }) => size === 0)) writer.state.tidyAt = 0;
  const erased = batch.flatMap(({ erasedDevice }) => erasedDevice ?? []);
  if (erased.length > 0) await beginErasure(writer, erased);
  return batch.length === oldest.length && oldest.length <= EVENTS_A_FLUSH;
}

/** It ends before any event that follows an erasure of its own batch, which may be that id's new device. */
function firstBatch(queue: Queued[], share: number): Queued[] {
  let [events, bytes, erases] = [0, 0, false];
  const end = queue.findIndex((row) => {
    if (events >= share * EVENTS_A_FLUSH || bytes >= share * BYTES_A_FLUSH) return true;
    if (erases && row.bytes !== null) return true;
    events += row.size;
    bytes += row.bytes ?? 0;
    erases ||= row.erasedDevice !== null;
    return false;
  });
  return end < 0 ? queue : queue.slice(0, end);
}

/** Takes a line of JSON for each event, numbers the devices that are new, and stores both. */
export async function addEvents(writer: Writer, lines: string): Promise<void> {
  const { session, state } = writer;
  state.epoch = nextEpoch(state);
  const path = session.newPath();
  await writeFile(path, lines);
  const { Count: events } = await session.row<{ Count: number }>(duck`
    create or replace temp table arrived as from read_ndjson(${path}, columns = ${LINE})`);
  // A file that was cut at the end of a line reads without an error.
  if ((await stat(path)).size !== Buffer.byteLength(lines)) throw new FileLost();
  await session.run(duck`
    create or replace temp table senders as
    select deviceId, debug, coalesce(device, ${state.devices} - 1 + row_number() over (order by device is not null))::integer as device
    from (select distinct deviceId, debug from arrived) left join ${writer.table('devices')} using (deviceId, debug)`);
  const newDevices = duck`from senders where device >= ${state.devices}`;
  const counts = await session.row<Record<'devices' | 'real', number>>(
    duck`select count(*) as devices, count(*) filter (not debug) as real ${newDevices}`,
  );

  if (counts.devices > 0) await writer.add('devices', newDevices);
  await writer.add(
    'events',
    duck`select * exclude (deviceId) replace (coalesce(epoch, ${state.epoch}) as epoch) from arrived join senders using (deviceId, debug)`,
  );
  state.devices += counts.devices;
  state.realDevices += counts.real;
  state.underived += events;
  state.tidyAt = Math.min(state.tidyAt, Date.now() + TIDY_AFTER_MS);
}

/** Each stored event leaves the queue once, so this count is exact, and costs ingest nothing. */
export async function noteUsage(sql: Query, appId: number, events: number, simulated: number): Promise<void> {
  await sql`
    insert into usage (app_id, month, team_id, events, simulated)
    select ${appId}, ${monthOf(Date.now())}, team_id, ${events}, ${simulated} from apps where id = ${appId}
    on conflict (app_id, month) do update
    set events = usage.events + excluded.events, simulated = usage.simulated + excluded.simulated`;
}
