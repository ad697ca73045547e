import type { Query } from '@/db/connect';
import { eventColumns } from '../events/event';
import { required } from '../runtime/required';
import type { NewEvent } from './new-event';
import { numberDevices, numberLabelSets } from './numbering';

/** The sound events of one request. */
export interface Delivery {
  deviceId: string;
  debug: boolean;
  /** `DeviceLabels` as JSON. */
  deviceLabels: string;
  events: NewEvent[];
}

/** Commits the deliveries together with their work for the fold, and returns how many events of each were new. */
export async function storeEvents(sql: Query, appId: number, deliveries: Delivery[]): Promise<number[]> {
  const firsts = new Map<string, { event: NewEvent; delivery: Delivery }>();
  const labelSets = new Set<string>();
  for (const delivery of deliveries) {
    labelSets.add(delivery.deviceLabels);
    for (const event of delivery.events) {
      if (!firsts.has(event.id)) firsts.set(event.id, { event, delivery });
      labelSets.add(event.labels);
    }
  }

  const idsOf = (debug: boolean): string[] =>
    deliveries.flatMap((each) => (each.debug === debug ? each.deviceId : []));
  const [labels, realDevices, debugDevices] = await Promise.all([
    numberLabelSets(sql, appId, labelSets),
    numberDevices(sql, appId, false, idsOf(false)),
    numberDevices(sql, appId, true, idsOf(true)),
  ]);

  const rows = [...firsts.values()];
  const numbers = (pick: (row: (typeof rows)[number]) => number | undefined): string =>
    `{${rows.map((row) => required(pick(row), 'a number')).join()}}`;

  // Rows go in by id, so that two commits that share events wait for each other instead of deadlocking.
  const [result] = await sql<{ ids: string[] | null }[]>`
    with inserted as (
      insert into events (app_id, id, type, at, device, labels, device_labels, activity_id, widget_id, value)
      select ${appId}, id, type, to_timestamp(at / 1000), device, labels, device_labels, activity_id, widget_id, value
      from unnest(
        ${`{${rows.map(({ event }) => event.id).join()}}`}::uuid[],
        ${`{${rows.map(({ event }) => event.type).join()}}`}::event_type[],
        ${numbers(({ event }) => event.at)}::float8[],
        ${numbers(({ delivery }) => (delivery.debug ? debugDevices : realDevices).get(delivery.deviceId))}::int[],
        ${numbers(({ event }) => labels.get(event.labels))}::int[],
        ${numbers(({ delivery }) => labels.get(delivery.deviceLabels))}::int[],
        ${rows.map(({ event }) => event.activityId)}::text[],
        ${rows.map(({ event }) => event.widgetId)}::text[],
        ${rows.map(({ event }) => event.value)}::float8[]
      ) as sent (id, type, at, device, labels, device_labels, activity_id, widget_id, value)
      order by id
      on conflict do nothing
      returning *
    ), queued as (
      insert into fold_queue (app_id, size, events)
      select ${appId}, count(*), json_agg(json_build_array(${eventColumns(sql)})) from inserted having count(*) > 0
    )
    select case when count(*) < ${rows.length} then coalesce(array_agg(id), '{}') end as ids from inserted`;

  // Ids come back only when some were duplicates.
  const stored = result?.ids && new Set(result.ids);
  const isNew = (event: NewEvent): boolean =>
    firsts.get(event.id)?.event === event && (stored?.has(event.id) ?? true);
  return deliveries.map(({ events }) => events.filter(isNew).length);
}

export async function findStoredIds(sql: Query, appId: number, ids: string[]): Promise<Set<string>> {
  const rows = await sql<
    { id: string }[]
  >`select id from events where app_id = ${appId} and id = any(${ids}::uuid[])`;
  return new Set(rows.map(({ id }) => id));
}
