// What an app holds, for the warnings that come before a change that cannot be undone.
import type { App } from '@/server/model/app';
import { required } from '@/server/platform/required';
import { DAY, formatDay } from '@/server/platform/time/days';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import { horizonFor } from '@/server/storage/horizon';
import type { Snapshot } from '@/server/storage/snapshot';

type Part = 'links' | 'sdkKeys' | 'apiKeys' | 'shareLinks' | 'domains' | 'experiments' | 'views';

export interface AppContents extends Record<Part | 'events' | 'devices', number> {
  /** Null if retention has closed no day. */
  firstOpenDay: string | null;
}

export interface Expiry {
  events: number;
  firstOpenDay: string;
  /** Those whose results would be fixed as they stand, which ends the running ones. */
  experiments: { name: string; isRunning: boolean }[];
}

async function count({ session }: Snapshot, rows: Sql): Promise<number> {
  return (await session.row<{ count: number }>(duck`select count(*) as count from ${rows}`)).count;
}

export async function readAppContents(snapshot: Snapshot): Promise<AppContents> {
  const [{ sql }, appId, { horizon }] = [snapshot.session, snapshot.app.id, snapshot.state];
  const [parts] = await sql<Record<Part, number>[]>`
    select
      (select count(*)::int from links where app_id = ${appId} and revoked_at is null) as links,
      (select count(*)::int from sdk_keys where app_id = ${appId} and (expires_at is null or expires_at > now())) as "sdkKeys",
      (select count(*)::int from api_keys where app_id = ${appId}) as "apiKeys",
      (select count(*)::int from share_links where app_id = ${appId}) as "shareLinks",
      (select count(*)::int from link_domains where app_id = ${appId}) as domains,
      (select count(*)::int from experiments where app_id = ${appId}) as experiments,
      (select count(*)::int from saved_views where app_id = ${appId}) as views`;
  return {
    ...required(parts, 'a row of counts'),
    devices: await count(snapshot, snapshot.table('devices')),
    events: await count(snapshot, snapshot.table('events')),
    firstOpenDay: horizon && formatDay(horizon.day),
  };
}

/** What this retention would delete at once. Null if it is no lower than the app's. */
export async function readExpiry(
  snapshot: Snapshot,
  app: App,
  retentionDays: number,
): Promise<Expiry | null> {
  if (retentionDays >= app.retentionDays) return null;
  const { day, at } = horizonFor(app.timezone, retentionDays);
  const experiments = await snapshot.session.sql<Expiry['experiments']>`
    select name, stopped_at is null as "isRunning" from experiments
    where app_id = ${app.id} and kept_at is null and started_at < to_timestamp(${(Date.now() - retentionDays * DAY) / 1000}::float8)
    order by started_at`;
  return {
    events: await count(snapshot, snapshot.table('events', { end: at })),
    firstOpenDay: formatDay(day),
    experiments,
  };
}

/** Of real devices. */
export function countUnsignedTaps(snapshot: Snapshot): Promise<number> {
  return count(
    snapshot,
    duck`${snapshot.table('events', { types: ['tap'] })} where signature = 'unsigned' and not debug`,
  );
}
