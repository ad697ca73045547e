import type { Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { EPOCH_LOCK } from '@/server/model/epochs';
import type { EventTuple } from '@/server/model/event';
import { required } from '@/server/platform/required';
import { type SentToken, storeTokens } from '@/server/push/tokens';
import type { NewEvent } from './new-event';
import { assignNumbers } from './numbering';

/** The sound events of one request. */
export interface Delivery {
  deviceId: string;
  debug: boolean;
  /** `DeviceLabels` as JSON. */
  deviceLabels: string;
  events: NewEvent[];
  pushTokens: SentToken[];
}

/** Commits the deliveries together with their work for the fold, and returns how many events of each were new. */
export async function storeEvents(pool: Sql, appId: number, deliveries: Delivery[]): Promise<number[]> {
  const firsts = new Map<string, { event: NewEvent; delivery: Delivery }>();
  const labelSets = new Set<string>();
  for (const delivery of deliveries) {
    labelSets.add(delivery.deviceLabels);
    for (const event of delivery.events) {
      if (!firsts.has(event.id)) firsts.set(event.id, { event, delivery });
      labelSets.add(event.labels);
    }
  }

  const idsOf = (debug: boolean): Set<string> =>
    new Set(deliveries.flatMap((each) => (each.debug === debug ? each.deviceId : [])));

  const stored = await inTransaction(pool, async (sql) => {
    await sql`select pg_advisory_xact_lock_shared(${EPOCH_LOCK})`;
    const [current] = await sql<
      { epoch: string | null }[]
    >`select max(epoch) as epoch from export_epochs where app_id = ${appId}`;
    const numbers = await assignNumbers(sql, appId, {
      labelSets,
      realDevices: idsOf(false),
      debugDevices: idsOf(true),
    });
    const deviceOf = ({ debug, deviceId }: Delivery): number =>
      required((debug ? numbers.debugDevices : numbers.realDevices).get(deviceId), 'a device');
    const pushTokens = deliveries.flatMap((delivery) =>
      delivery.pushTokens.map((token) => ({ ...token, device: deviceOf(delivery) })),
    );
    if (pushTokens.length > 0) await storeTokens(sql, appId, pushTokens);

    const rows = [...firsts.values()].map(({ event, delivery }): EventTuple => [
      event.id,
      event.type,
      event.at,
      deviceOf(delivery),
      required(numbers.labelSets.get(event.labels), 'labels'),
      required(numbers.labelSets.get(delivery.deviceLabels), 'labels'),
      event.activityId,
      event.value,
    ]);
    const widgetIds = Array.from(firsts.values(), ({ event }) => event.widgetId);
    const ids = await insertEvents(sql, appId, rows, widgetIds, current?.epoch ?? null);
    const fresh = ids ? rows.filter(([id]) => ids.has(id)) : rows;
    if (fresh.length > 0)
      await sql`insert into fold_queue (app_id, size, events) values (${appId}, ${fresh.length}, ${JSON.stringify(fresh)}::json)`;
    return ids;
  });

  const isNew = (event: NewEvent): boolean =>
    firsts.get(event.id)?.event === event && (stored?.has(event.id) ?? true);
  return deliveries.map(
    (each) =>
      each.events.filter(isNew).length + each.pushTokens.filter(({ activityId }) => !activityId).length,
  );
}

/** Returns the ids of the rows that were new, or null if all were. */
async function insertEvents(
  sql: Query,
  appId: number,
  rows: EventTuple[],
  widgetIds: (string | null)[],
  epoch: string | null,
): Promise<Set<string> | null> {
  // These need no escaping, so they are spared the driver's.
  const plain = (column: number): string => `{${rows.map((row) => row[column] ?? 'null').join()}}`;
  // Rows go in by id, so that two commits that share events wait for each other instead of deadlocking.
  const [result] = await sql<{ ids: string[] | null }[]>`
    with inserted as (
      insert into events (app_id, id, type, at, device, labels, device_labels, activity_id, widget_id, value, epoch)
      select ${appId}, id, type, to_timestamp(at / 1000), device, labels, device_labels, activity_id, widget_id, value, ${epoch}::int8
      from (
        select unnest(${plain(0)}::uuid[]) as id, unnest(${plain(1)}::event_type[]) as type,
          unnest(${plain(2)}::int8[])::float8 as at, unnest(${plain(3)}::int[]) as device,
          unnest(${plain(4)}::int[]) as labels, unnest(${plain(5)}::int[]) as device_labels,
          unnest(${rows.map((row) => row[6])}::text[]) as activity_id, unnest(${widgetIds}::text[]) as widget_id,
          unnest(${plain(7)}::float8[]) as value
      ) as sent
      order by id
      on conflict do nothing
      returning id
    )
    select case when count(*) < ${rows.length} then coalesce(array_agg(id), '{}') end as ids from inserted`;
  return result?.ids ? new Set(result.ids) : null;
}

export async function findStoredIds(sql: Query, appId: number, ids: string[]): Promise<Set<string>> {
  const rows = await sql<
    { id: string }[]
  >`select id from events where app_id = ${appId} and id = any(${ids}::uuid[])`;
  return new Set(rows.map(({ id }) => id));
}
