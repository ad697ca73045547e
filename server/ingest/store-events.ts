import type { PendingQuery, Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inPipeline, type Statement } from '@/db/pipeline';
import type { EventTuple } from '@/server/model/event';
import type { Attempt } from '@/server/platform/group-commit';
import { storeActivities } from '@/server/push/store-activities';
import { storeTokens } from '@/server/push/tokens';
import type { Delivery } from './delivery';
import type { NewEvent } from './new-event';
import { type Numbered, Numbering } from './numbering';
import { plainArray } from './plain-array';

interface Row {
  appId: number;
  event: NewEvent;
  device: Numbered;
  labels: Numbered;
  deviceLabels: Numbered;
  simulated: boolean;
}

/**
 * Commits the deliveries together with their work for the fold, and returns how many events of each were new.
 * They may be of any apps that share a shard.
 */
export async function storeEvents(
  pool: Sql,
  deliveries: Delivery[],
  { lockSeconds, isRetry }: Attempt,
): Promise<number[]> {
  // A second try may follow a sharding of the database that its sender knows nothing of yet.
  const numbering = new Numbering(deliveries[0]?.shard != null || isRetry);
  const idsByApp = new Map<number, Set<string>>();
  const rows: Row[] = [];
  const devices = deliveries.map(({ appId, deviceId, debug, simulated, deviceLabels: json, events }) => {
    const [device, deviceLabels] = [
      numbering.device(appId, deviceId, debug),
      numbering.labelSet(appId, json),
    ];
    const ids = idsByApp.get(appId) ?? new Set();
    idsByApp.set(appId, ids);
    for (const event of events) {
      if (ids.has(event.id)) continue;
      ids.add(event.id);
      const labels = numbering.labelSet(appId, event.labels);
      rows.push({ appId, event, device, deviceLabels, labels, simulated });
    }
    return device;
  });

  let inserted = rows;
  await inPipeline(
    pool,
    async (pipeline) => {
      const { sql } = pipeline;
      const additions = await numbering.assign(pipeline);
      const insertion = insertEvents(sql, rows, numbering.epochs);
      await pipeline.send([...additions, ...storePushTokens(sql, deliveries, devices), insertion]);
      const [result] = await insertion;
      const keys = result?.keys && new Set(result.keys);
      if (keys) inserted = rows.filter(({ appId, event }) => keys.has(appId + event.id));
      return inserted.length > 0 ? [queueForFold(sql, inserted), ...noteActivities(sql, inserted)] : [];
    },
    { lockSeconds },
  );
  const fresh = new Set(inserted.map(({ event }) => event));
  return deliveries.map(
    ({ events, pushTokens }) =>
      events.filter((event) => fresh.has(event)).length +
      pushTokens.filter(({ activityId }) => !activityId).length,
  );
}

function storePushTokens(sql: Query, deliveries: Delivery[], devices: Numbered[]): Statement[] {
  const tokens = deliveries.flatMap(({ appId, pushTokens }, index) =>
    pushTokens.map((token) => ({ ...token, appId, device: devices[index]?.number ?? 0 })),
  );
  return tokens.length > 0 ? [storeTokens(sql, tokens)] : [];
}

/** Takes only new events, since a duplicate changes nothing, whatever else differs. */
function noteActivities(sql: Query, rows: Row[]): Statement[] {
  return storeActivities(
    sql,
    rows.flatMap(({ appId, device, event: { id, at, activity } }) =>
      activity ? { appId, device: device.number, eventId: id, at, ...activity } : [],
    ),
  );
}

/** Gives the keys of the rows that were new, or null if all were. */
function insertEvents(
  sql: Query,
  rows: Row[],
  epochs: Map<number, number | null>,
): PendingQuery<{ keys: string[] | null }[]> {
  const plain = (read: (row: Row) => string | number | null): string => plainArray(rows.map(read));
  // Rows go in by key, so that two commits that share events wait for each other instead of deadlocking.
  return sql<{ keys: string[] | null }[]>`
    with inserted as (
      insert into events (app_id, id, type, at, device, labels, device_labels, activity_id, widget_id, value, count, epoch, destination)
      select app, id, type, to_timestamp(at / 1000), device, labels, device_labels, activity_id, widget_id,
        case when type <> 'refresh' then value end, case when type = 'refresh' then value end, epoch, destination
      from (
        select unnest(${plain((row) => row.appId)}::int[]) as app,
          unnest(${plain((row) => row.event.id)}::uuid[]) as id,
          unnest(${plain((row) => row.event.type)}::event_type[]) as type,
          unnest(${plain((row) => row.event.at)}::int8[])::float8 as at,
          unnest(${plain((row) => row.device.number)}::int[]) as device,
          unnest(${plain((row) => row.labels.number)}::int[]) as labels,
          unnest(${plain((row) => row.deviceLabels.number)}::int[]) as device_labels,
          unnest(${rows.map((row) => row.event.activityId)}::text[]) as activity_id,
          unnest(${rows.map((row) => row.event.widgetId)}::text[]) as widget_id,
          unnest(${plain((row) => row.event.value)}::float8[]) as value,
          unnest(${plain((row) => epochs.get(row.appId) ?? null)}::int8[]) as epoch,
          unnest(${rows.map((row) => row.event.destination ?? null)}::text[]) as destination
      ) as sent
      order by app, id
      on conflict do nothing
      returning app_id, id
    )
    select case when count(*) < ${rows.length} then (select coalesce(json_agg(app_id || id::text), '[]') from inserted) end as keys
    from inserted`;
}

/** One row for each app. */
function queueForFold(sql: Query, rows: Row[]): Statement {
  const byApp = new Map<number, EventTuple[]>();
  const simulatedByApp = new Map<number, number>();
  for (const { appId, event, device, labels, deviceLabels, simulated } of rows) {
    if (simulated) simulatedByApp.set(appId, (simulatedByApp.get(appId) ?? 0) + 1);
    const tuples = byApp.get(appId) ?? [];
    byApp.set(appId, tuples);
    const { id, type, at, activityId, value, destination } = event;
    const tuple: EventTuple = [
      id,
      type,
      at,
      device.number,
      labels.number,
      deviceLabels.number,
      activityId,
      value,
    ];
    if (destination) tuple.push(destination);
    tuples.push(tuple);
  }
  const [appIds, lists] = [[...byApp.keys()], [...byApp.values()]];
  // JSON has no line break of its own, and as one text it needs no escaping.
  return sql`
    insert into fold_queue (app_id, size, simulated, events)
    select app, size, simulated, events::json
    from unnest(
      ${plainArray(appIds)}::int[], ${plainArray(lists.map(({ length }) => length))}::int[],
      ${plainArray(appIds.map((id) => simulatedByApp.get(id) ?? 0))}::int[],
      string_to_array(${lists.map((tuples) => JSON.stringify(tuples)).join('\n')}::text, chr(10))
    ) as sent (app, size, simulated, events)`;
}

export async function findStoredIds(sql: Query, appId: number, ids: string[]): Promise<Set<string>> {
  const rows = await sql<
    { id: string }[]
  >`select id from events where app_id = ${appId} and id = any(${ids}::uuid[])`;
  return new Set(rows.map(({ id }) => id));
}
