import type { PendingQuery, Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inPipeline, type Statement } from '@/db/pipeline';
import { groupBy } from '@/server/platform/group-by';
import type { Attempt } from '@/server/platform/group-commit';
import { Refusal } from '@/server/platform/refusal';
import { storeActivities } from '@/server/push/store-activities';
import { storeTokens } from '@/server/push/tokens';
import { firstIdAt, isOlder } from '@/server/storage/ids';
import type { Storage } from '@/server/storage/storage';
import type { Delivery, EventLine } from './delivery';
import { plainArray } from './plain-array';

interface Row {
  delivery: Delivery;
  event: EventLine;
}

interface AppState {
  appId: number;
  idsBefore: number;
  isConverting: boolean;
}

/**
 * Commits the ids and queues the events that are new, and returns how many of each delivery's those are. The
 * deliveries may be of any apps that share a shard.
 */
export async function storeEvents(
  { sql: pool, storage }: { sql: Sql; storage: Pick<Storage, 'findUnlistedIds'> },
  deliveries: Delivery[],
  { lockSeconds }: Attempt,
): Promise<number[]> {
  const fresh = new Map<string, Row>();
  for (const delivery of deliveries)
    for (const event of delivery.events) {
      const key = delivery.appId + event.id;
      if (!fresh.has(key)) fresh.set(key, { delivery, event });
    }
  const appIds = [...new Set(deliveries.map(({ appId }) => appId))];

  await inPipeline(
    pool,
    async ({ sql, send }) => {
      // The states are read second. An id that has just left the table is then known to have done so.
      const [[inserted], states] = await send([insertIds(sql, [...fresh.values()]), readStates(sql, appIds)]);
      // A key is remembered for a moment, also when a restore has taken its app away.
      if (states.length < appIds.length)
        throw new Refusal('unavailable', 'This app is no longer in the database.', { retryAfter: 5 });
      const keys = inserted?.keys && new Set(inserted.keys);
      if (keys) for (const key of fresh.keys()) if (!keys.has(key)) fresh.delete(key);

      const byApp = groupBy([...fresh.values()], ({ delivery }) => delivery.appId);
      for (const { appId, idsBefore, isConverting } of states) {
        const bound = firstIdAt(idsBefore);
        const doubted =
          byApp.get(appId)?.filter(({ event }) => isConverting || isOlder(event.id, bound)) ?? [];
        const stored = await storage.findUnlistedIds(
          appId,
          doubted.map(({ event }) => event.id),
        );
        if (stored.length === 0) continue;
        for (const id of stored) fresh.delete(appId + id);
        await sql`delete from event_ids where app_id = ${appId} and id = any(${stored}::uuid[])`;
      }
      const rows = [...fresh.values()];
      return [...storePushTokens(sql, deliveries), ...enqueue(sql, rows), ...noteActivities(sql, rows)];
    },
    { lockSeconds },
  );
  return deliveries.map(
    ({ appId, events, pushTokens }) =>
      events.filter((event) => fresh.get(appId + event.id)?.event === event).length +
      pushTokens.filter(({ activityId }) => !activityId).length,
  );
}

/** Gives the keys of the rows that were new, or null if all were. */
function insertIds(sql: Query, rows: Row[]): PendingQuery<{ keys: string[] | null }[]> {
  const appIds = plainArray(rows.map(({ delivery }) => delivery.appId));
  // Rows go in by key, so that two commits that share events wait for each other instead of deadlocking.
  return sql<{ keys: string[] | null }[]>`
    with inserted as (
      insert into event_ids (app_id, id)
      select app, id from (select unnest(${appIds}::int[]) as app, unnest(${plainArray(rows.map(({ event }) => event.id))}::uuid[]) as id) as sent
      order by app, id
      on conflict do nothing
      returning app_id, id
    )
    select case when count(*) < ${rows.length} then (select coalesce(json_agg(app_id || id::text), '[]') from inserted) end as keys
    from inserted`;
}

function readStates(sql: Query, appIds: number[]): PendingQuery<AppState[]> {
  return sql<AppState[]>`
    select app_id as "appId", ids_before::float8 as "idsBefore", conversion is not null as "isConverting"
    from storage_states where app_id = any(${plainArray(appIds)}::int[])`;
}

/** One row for each app. */
function enqueue(sql: Query, rows: Row[]): Statement[] {
  const apps = [...groupBy(rows, ({ delivery }) => delivery.appId)];
  if (apps.length === 0) return [];
  const counts = (isCounted: (row: Row) => boolean): string =>
    plainArray(apps.map(([, own]) => own.filter(isCounted).length));
  // JSON has no bare tab, and as one text the lines need no escaping.
  const lines = apps.map(([, own]) => own.map(({ event }) => event.line).join('\n')).join('\t');
  return [
    sql`
      insert into event_queue (app_id, size, simulated, events)
      select * from unnest(
        ${plainArray(apps.map(([appId]) => appId))}::int[], ${counts(() => true)}::int[],
        ${counts(({ delivery }) => delivery.simulated)}::int[], string_to_array(${lines}::text, chr(9))
      ) as sent (app, size, simulated, events)`,
  ];
}

function storePushTokens(sql: Query, deliveries: Delivery[]): Statement[] {
  const tokens = deliveries.flatMap(({ appId, deviceId: device, debug, pushTokens }) =>
    pushTokens.map((token) => ({ ...token, appId, device, debug })),
  );
  return tokens.length > 0 ? [storeTokens(sql, tokens)] : [];
}

/** Takes only new events, since a duplicate changes nothing, whatever else differs. */
function noteActivities(sql: Query, rows: Row[]): Statement[] {
  return storeActivities(
    sql,
    rows.flatMap(({ delivery: { appId, deviceId: device, debug }, event: { id, activity } }) =>
      activity ? { appId, device, debug, eventId: id, ...activity } : [],
    ),
  );
}
