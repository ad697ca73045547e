// Raw events named their device and their labels by number. They go through the flush as if they had just arrived.
import type { Query } from '@/db/connect';
import type { EventType } from '@/server/model/event';
import { duck } from '../duckdb/sql';
import { firstIdAt, isOlder } from '../ids';
import { addEvents } from '../write/flush';
import type { Writer } from '../write/writer';
import { conversionOf } from './progress';

const DEVICES_A_ROUND = 100_000;
const EVENTS_A_ROUND = 40_000;
const LABEL_BYTES_A_ROUND = 12_000_000;

interface OldEvent {
  id: string;
  type: EventType;
  time: number;
  device: number;
  labels: number;
  deviceLabels: number;
  activityId: string | null;
  widgetId: string | null;
  value: number | null;
  destination: string | null;
  epoch: number | null;
}

/** Devices keep their numbers, since closed days name them so. Says whether that was all. */
export async function convertDevices(writer: Writer): Promise<boolean> {
  const conversion = conversionOf(writer);
  const devices = await writer.session.sql<{ device: number; debug: boolean; deviceId: string }[]>`
    select number as device, debug, external_id as "deviceId" from old_devices
    where app_id = ${writer.app.id} and number > ${conversion.after?.number ?? -1} and external_id is not null
    order by number limit ${DEVICES_A_ROUND}`;
  const shape = '[{"device": "integer", "debug": "boolean", "deviceId": "varchar"}]';
  await writer.add(
    'devices',
    duck`select unnest(from_json(${JSON.stringify(devices)}, ${shape}), recursive := true)`,
  );
  writer.state.realDevices += devices.filter(({ debug }) => !debug).length;
  conversion.after = { number: devices.at(-1)?.device };
  return devices.length < DEVICES_A_ROUND;
}

/** The next events in time order. Says whether that was all. */
export async function convertEvents(writer: Writer): Promise<boolean> {
  const { session, app, state, share } = writer;
  const { sql } = session;
  const conversion = conversionOf(writer);
  const { time = 0, id = firstIdAt(0) } = conversion.after ?? {};
  const [limit, at] = [
    Math.ceil(share * EVENTS_A_ROUND),
    sql`timestamptz 'epoch' + ${time}::int8 * interval '1 millisecond'`,
  ];
  const found = await sql<OldEvent[]>`
    select id, type::text, round(date_part('epoch', at) * 1000) as time, device, labels, device_labels as "deviceLabels",
      activity_id as "activityId", widget_id as "widgetId", coalesce(value, count) as value, destination, epoch::float8
    from old_events where app_id = ${app.id} and at >= ${at} and (at > ${at} or id > ${id}::uuid) order by at, id limit ${limit}`;
  const page = await thatFit(sql, app.id, found, share * LABEL_BYTES_A_ROUND);
  const last = page.at(-1);
  if (!last) return true;

  const lines = await linesOf(writer, page);
  if (lines.size > 0) await addEvents(writer, [...lines.values()].join('\n'));
  const oldest = firstIdAt(state.idsBefore);
  await sql`
    insert into event_ids (app_id, id)
    select ${app.id}, unnest(${[...lines.keys()].filter((each) => !isOlder(each, oldest))}::uuid[]) on conflict do nothing`;
  conversion.after = { time: last.time, id: last.id };
  conversion.done += lines.size;
  return found.length < limit && page.length === found.length;
}

/** A snapshot can hold a megabyte, so a count of events does not bound a round's memory. */
async function thatFit(sql: Query, appId: number, events: OldEvent[], maxBytes: number): Promise<OldEvent[]> {
  // Compressed sets would have to be unpacked to be measured, so they count for what they could be.
  const sizes = await sql<{ number: number; bytes: number }[]>`
    select number, pg_column_size(labels) * case when pg_column_compression(labels) is null then 1 else 50 end as bytes
    from old_label_sets where app_id = ${appId} and number = any(${[...new Set(events.map(({ labels }) => labels))]}::int[])`;
  const bytesOf = new Map(sizes.map(({ number, bytes }) => [number, bytes]));
  let total = 0;
  const end = events.findIndex(
    ({ labels }, index) => (total += bytesOf.get(labels) ?? 0) > maxBytes && index > 0,
  );
  return end < 0 ? events : events.slice(0, end);
}

/** By id, without the events that were waiting to be erased or deleted. */
async function linesOf(writer: Writer, events: OldEvent[]): Promise<Map<string, string>> {
  const { sql } = writer.session;
  const appId = writer.app.id;
  const numbers = (...columns: ('device' | 'labels' | 'deviceLabels')[]): number[] => [
    ...new Set(events.flatMap((event) => columns.map((column) => event[column]))),
  ];
  const sets = await sql<{ number: number; labels: Record<string, unknown> }[]>`
    select number, labels from old_label_sets where app_id = ${appId} and number = any(${numbers('labels', 'deviceLabels')}::int[])`;
  const devices = await sql<{ number: number; deviceId: string | null; debug: boolean }[]>`
    select number, external_id as "deviceId", debug from old_devices where app_id = ${appId} and number = any(${numbers('device')}::int[])`;
  const doomed = await sql<{ id: string }[]>`
    select id from (select unnest(deleted_events) as id from old_fold_queue where app_id = ${appId}) as deleted
    where id in (select unnest(${events.map(({ id }) => id)}::uuid[]))`;
  const labelsOf = new Map(sets.map(({ number, labels }) => [number, withListsAsText(labels)]));
  const deviceOf = new Map(devices.map(({ number, ...device }) => [number, device]));
  const epochOf = await readEpochs(writer);

  const lines = new Map<string, string>();
  for (const { device, labels, deviceLabels, value, epoch, ...own } of events) {
    // A failover under release 0.1.0 could lose a device's row or a set of labels. Such events still count.
    const { deviceId, debug } = deviceOf.get(device) ?? { deviceId: `lost-${device}`, debug: false };
    if (deviceId === null) continue;
    const line = Object.assign(own, { deviceId, debug, epoch: epochOf(epoch) }, labelsOf.get(deviceLabels));
    if (own.type === 'tap') Object.assign(line, { signature: 'unsigned' });
    Object.assign(line, labelsOf.get(labels), { [VALUE_COLUMNS[own.type] ?? 'value']: value });
    lines.set(own.id, JSON.stringify(line));
  }
  for (const { id } of doomed) lines.delete(id);
  return lines;
}

const VALUE_COLUMNS: Partial<Record<EventType, string>> = { refresh: 'count', view: 'seconds' };

/** Postgres has sorted the keys of each entry, and equal lists must be equal text. */
function withListsAsText({ widgets, controls, ...labels }: Record<string, unknown>): Record<string, unknown> {
  const text = (list: unknown): string | undefined =>
    JSON.stringify(list, ['kind', 'family', 'config', 'widgetId']);
  return {
    ...labels,
    ...(widgets ? { widgets: text(widgets) } : {}),
    ...(controls ? { controls: text(controls) } : {}),
  };
}

/**
 * An event carried the epoch that was open when it came, and a cursor named the one that began with it. Moved to just
 * before the next one, an event is found by every cursor that lacks it, also by one whose epoch a restore has lost.
 */
async function readEpochs(writer: Writer): Promise<(epoch: number | null) => number> {
  const rows = await writer.session.sql<{ epoch: number }[]>`
    select epoch::float8 from old_export_epochs where app_id = ${writer.app.id} order by epoch`;
  const ends = [...rows.map(({ epoch }) => epoch - 1), conversionOf(writer).epoch ?? 0];
  const known = new Map<number | null, number>();
  return (epoch) => {
    const end = known.get(epoch) ?? ends.find((each) => each >= (epoch ?? 0)) ?? writer.state.epoch;
    known.set(epoch, end);
    return end;
  };
}
