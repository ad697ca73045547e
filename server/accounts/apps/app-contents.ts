// What an app holds, for the warnings that come before a change that cannot be undone.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import { isFromAudience, matchesFilters } from '@/server/analytics/reports/filter-sql';
import { horizonFor, readHorizon } from '@/server/analytics/rollups/horizon';
import type { App } from '@/server/model/app';
import { instant } from '@/server/model/event';
import { required } from '@/server/platform/required';
import { DAY, formatDay } from '@/server/platform/time/days';
import { MAX_COUNTED } from './count-limit';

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

async function countEvents(sql: Query, appId: number, matching: Fragment): Promise<number> {
  const [row] = await sql<{ events: number }[]>`
    select count(*)::int as events from (
      select 1 from events
      where app_id = ${appId} and ${matching}
      limit ${MAX_COUNTED + 1}
    ) as counted`;
  return row?.events ?? 0;
}

export async function readAppContents(sql: Query, appId: number): Promise<AppContents> {
  const [parts] = await sql<Record<Part, number>[]>`
    select
      (select count(*)::int from links where app_id = ${appId} and revoked_at is null) as links,
      (select count(*)::int from sdk_keys where app_id = ${appId} and (expires_at is null or expires_at > now())) as "sdkKeys",
      (select count(*)::int from api_keys where app_id = ${appId}) as "apiKeys",
      (select count(*)::int from share_links where app_id = ${appId}) as "shareLinks",
      (select count(*)::int from link_domains where app_id = ${appId}) as domains,
      (select count(*)::int from experiments where app_id = ${appId}) as experiments,
      (select count(*)::int from saved_views where app_id = ${appId}) as views`;
  const [known] = await sql<{ devices: number }[]>`
    select count(external_id)::int as devices from devices where app_id = ${appId}`;
  const horizon = await readHorizon(sql, appId);
  return {
    ...required(parts, 'a row of counts'),
    devices: known?.devices ?? 0,
    events: await countEvents(sql, appId, sql`true`),
    firstOpenDay: horizon && formatDay(horizon.day),
  };
}

/** What this retention would delete at once. Null if it is no lower than the app's. */
export async function readExpiry(sql: Query, app: App, retentionDays: number): Promise<Expiry | null> {
  if (retentionDays >= app.retentionDays) return null;
  const { day, at } = horizonFor(app.timezone, retentionDays);
  const experiments = await sql<Expiry['experiments']>`
    select name, stopped_at is null as "isRunning" from experiments
    where app_id = ${app.id} and kept_at is null and started_at < ${instant(sql, Date.now() - retentionDays * DAY)}
    order by started_at`;
  return {
    events: await countEvents(sql, app.id, sql`at < ${instant(sql, at)}`),
    firstOpenDay: formatDay(day),
    experiments,
  };
}

/** Of real devices. */
export function countUnsignedTaps(sql: Query, appId: number): Promise<number> {
  const isUnsigned = matchesFilters(sql, appId, [{ dimension: 'signature', anyOf: ['unsigned'] }]);
  return countEvents(
    sql,
    appId,
    sql`type = 'tap' and ${isUnsigned} and ${isFromAudience(sql, appId, false)}`,
  );
}
