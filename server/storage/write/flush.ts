// Turns the queue into parts, in the transaction that empties it. So each event is stored once, whenever a crash comes.
import { stat, writeFile } from 'node:fs/promises';
import type { Query } from '@/db/connect';
import { MINUTE, monthOf } from '@/server/platform/time/days';
import { FileLost } from '../duckdb/cache-folder';
import { duck, name, type Sql } from '../duckdb/sql';
import { nextEpoch } from '../state';
import { EVENT_FIELDS, typesOf } from '../tables';
import { beginErasure } from './erase';
import type { Writer } from './writer';

const EVENTS_A_FLUSH = 50_000;
const BYTES_A_FLUSH = 16_000_000;

export const TIDY_AFTER_MS = 10 * MINUTE;

const LINE = typesOf({
  ...EVENT_FIELDS,
  deviceId: 'varchar',
  userId: 'varchar',
  debug: 'boolean',
  epoch: 'bigint',
});

interface Queued {
  id: string;
  size: number;
  bytes: number | null;
  erasedDevice: string | null;
  erasedUser: string | null;
}

/** Takes the oldest work, and says whether that was all. */
export async function flush(writer: Writer): Promise<boolean> {
  const { sql } = writer.session;
  const appId = writer.app.id;
  const oldest = await sql<Queued[]>`
    select id, size, octet_length(events) as bytes, erased_device as "erasedDevice", erased_user as "erasedUser"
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
  const deviceIds = batch.flatMap(({ erasedDevice }) => erasedDevice ?? []);
  const userIds = batch.flatMap(({ erasedUser }) => erasedUser ?? []);
  if (deviceIds.length + userIds.length > 0) await beginErasure(writer, { deviceIds, userIds });
  return batch.length === oldest.length && oldest.length <= EVENTS_A_FLUSH;
}

/** It ends before any event that follows an erasure of its own batch, which may be that id's new device or user. */
function firstBatch(queue: Queued[], share: number): Queued[] {
  let [events, bytes, erases] = [0, 0, false];
  const end = queue.findIndex((row) => {
    if (events >= share * EVENTS_A_FLUSH || bytes >= share * BYTES_A_FLUSH) return true;
    if (erases && row.bytes !== null) return true;
    events += row.size;
    bytes += row.bytes ?? 0;
    erases ||= row.erasedDevice !== null || row.erasedUser !== null;
    return false;
  });
  return end < 0 ? queue : queue.slice(0, end);
}

/** Takes a line of JSON for each event, numbers the devices and users that are new, and stores all three. */
export async function addEvents(writer: Writer, lines: string): Promise<void> {
  const { session, state } = writer;
  state.epoch = nextEpoch(state);
  const path = session.newPath();
  await writeFile(path, lines);
  const { Count: events } = await session.row<{ Count: number }>(duck`
    create or replace temp table arrived as from read_ndjson(${path}, columns = ${LINE})`);
  // A file that was cut at the end of a line reads without an error.
  if ((await stat(path)).size !== Buffer.byteLength(lines)) throw new FileLost();
  const devices = await numbered(writer, 'device');
  // A label with this text only costs a look.
  const users = lines.includes('"userId"') ? await numbered(writer, 'user') : duck``;
  await writer.add(
    'events',
    duck`select * exclude (deviceId, userId) replace (coalesce(epoch, ${state.epoch}) as epoch) from arrived ${devices} ${users}`,
  );
  state.underived += events;
  state.tidyAt = Math.min(state.tidyAt, Date.now() + TIDY_AFTER_MS);
}

/** Stores the owners in `arrived` that are new, and gives the join that adds each event's number. */
async function numbered(writer: Writer, owner: 'device' | 'user'): Promise<Sql> {
  const { session, state } = writer;
  const [number, id, numbers] = [name(owner), name(`${owner}Id`), name(`arrived_${owner}s`)];
  await session.run(duck`
    create or replace temp table ${numbers} as
    select ${id}, debug, coalesce(known.${number}, ${state.devices} - 1 + row_number() over (order by known.${number} is not null))::integer as ${number}
    from (select distinct ${id}, debug from arrived where ${id} is not null) left join ${writer.table(`${owner}s`)} as known using (${id}, debug)`);
  const fresh = duck`from ${numbers} where ${number} >= ${state.devices}`;
  const counts = await session.row<Record<'all' | 'real', number>>(
    duck`select count(*) as "all", count(*) filter (not debug) as real ${fresh}`,
  );
  if (counts.all > 0) await writer.add(`${owner}s`, fresh);
  state.devices += counts.all;
  state.realDevices += counts.real;
  return duck`left join ${numbers} using (${id}, debug)`;
}

/** Each stored event leaves the queue once, so this count is exact, and costs ingest nothing. */
export async function noteUsage(sql: Query, appId: number, events: number, simulated: number): Promise<void> {
  await sql`
    insert into usage (app_id, month, team_id, events, simulated)
    select ${appId}, ${monthOf(Date.now())}, team_id, ${events}, ${simulated} from apps where id = ${appId}
    on conflict (app_id, month) do update
    set events = usage.events + excluded.events, simulated = usage.simulated + excluded.simulated`;
}
