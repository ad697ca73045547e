import type { Fragment, Sql } from 'postgres';
import { inTransaction } from '@/db/transaction';
import type { App } from '@/server/model/app';
import { type Entry, type EventType, instant } from '@/server/model/event';
import { type Config, parseConfigText } from '@/server/model/labels/config';
import { labelNumbersOf, labelsOfEvent, type LabelSets, readLabelSets } from '@/server/model/read-label-sets';
import { Refusal } from '@/server/platform/refusal';
import { Zone } from '@/server/platform/time/zone';
import { isBetween, matchesFilters } from './filter-sql';
import type { Selection } from './selection';

const EVENTS_A_PAGE = 2000;

type ExportedEntry = Omit<Entry, 'config'> & { config?: Config };

interface Row {
  id: string;
  type: EventType;
  at: number;
  deviceId: string;
  labels: number;
  deviceLabels: number;
  activityId: string | null;
  widgetId: string | null;
  value: number | null;
}

interface TypedColumns {
  id: string;
  type: EventType;
  at: string;
  deviceId: string;
  config: Config | null;
  success: boolean | null;
  value: number | null;
  widgets: ExportedEntry[] | null;
  controls: ExportedEntry[] | null;
}

export type ExportedEvent = TypedColumns &
  Record<Exclude<(typeof EXPORT_COLUMNS)[number], keyof TypedColumns>, string | null>;

export const EXPORT_COLUMNS = [
  'id',
  'type',
  'at',
  'deviceId',
  'kind',
  'surface',
  'family',
  'region',
  'config',
  'variant',
  'link',
  'signature',
  'activityId',
  'widgetId',
  'state',
  'name',
  'success',
  'value',
  'widgets',
  'controls',
  'platform',
  'osVersion',
  'appVersion',
  'country',
] as const;

export function exportEvents(
  sql: Sql,
  app: App,
  { from, to, filters, debug }: Selection,
): AsyncGenerator<ExportedEvent[]> {
  const zone = Zone.named(app.timezone);
  return readPages(
    sql,
    app.id,
    (reached = zone.startOf(from)) =>
      sql`${isBetween(sql, reached, zone.startOf(to + 1))} and coalesce(debug, false) = ${debug} and ${matchesFilters(sql, app.id, filters)}`,
  );
}

export type DeviceEvent = ExportedEvent & { debug: boolean };

/** Everything that one id has sent: as a real device, and then as a debug one. */
export async function* exportDevice(
  sql: Sql,
  appId: number,
  deviceId: string,
): AsyncGenerator<DeviceEvent[]> {
  const devices = await sql<{ number: number; debug: boolean }[]>`
    select number, debug from devices where app_id = ${appId} and external_id = ${deviceId} order by debug`;
  if (devices.length === 0)
    throw new Refusal('not_found', 'This app holds nothing on a device with that id. Letter case matters.');
  for (const { number, debug } of devices) {
    for await (const page of readPages(sql, appId, () => sql`events.device = ${number}`))
      yield page.map((event) => ({ ...event, debug }));
  }
}

/**
 * Pages of events in time order. Each is a query of its own, so a slow reader holds no connection. `matching` is
 * told the time that the last page reached.
 */
async function* readPages(
  sql: Sql,
  appId: number,
  matching: (reached?: number) => Fragment,
): AsyncGenerator<ExportedEvent[]> {
  let page = await readPage(sql, appId, matching());
  for (;;) {
    yield page;
    const last = page[EVENTS_A_PAGE - 1];
    if (!last) return;
    const reached = Date.parse(last.at);
    page = await readPage(
      sql,
      appId,
      sql`${matching(reached)} and (at, id) > (${instant(sql, reached)}, ${last.id}::uuid)`,
    );
  }
}

/** In time order. */
export function findEvents(sql: Sql, appId: number, ids: string[]): Promise<ExportedEvent[]> {
  return readPage(sql, appId, sql`id = any(${ids}::uuid[])`);
}

/** One transaction, so that no failover can come between the events and the labels that their numbers stand for. */
function readPage(pool: Sql, appId: number, condition: Fragment): Promise<ExportedEvent[]> {
  return inTransaction(pool, async (sql) => {
    // A failover under release 0.1.0 may have lost a device's row. Its events still count, so they are exported.
    const rows = await sql<Row[]>`
      select id, type, round(date_part('epoch', at) * 1000) as at, coalesce(external_id, 'lost-' || device) as "deviceId",
        labels, device_labels as "deviceLabels", activity_id as "activityId", widget_id as "widgetId", value
      from events left join devices on devices.app_id = events.app_id and devices.number = events.device
      where events.app_id = ${appId} and (external_id is not null or devices.number is null) and ${condition}
      order by events.at, id
      limit ${EVENTS_A_PAGE}`;
    const labelsOf = await readLabelSets(sql, appId, labelNumbersOf(rows));
    return rows.map((row) => exported(row, labelsOf));
  });
}

function exported(row: Row, labelsOf: LabelSets): ExportedEvent {
  const [labels, device] = [labelsOfEvent(row.type, labelsOf(row.labels)), labelsOf(row.deviceLabels)];
  return {
    id: row.id,
    type: row.type,
    at: new Date(row.at).toISOString(),
    deviceId: row.deviceId,
    kind: labels.kind ?? null,
    surface: labels.surface ?? null,
    family: labels.family ?? null,
    region: labels.region ?? null,
    config: labels.config ? parseConfigText(labels.config) : null,
    variant: labels.variant ?? null,
    link: labels.link ?? null,
    signature: labels.signature ?? null,
    activityId: row.activityId,
    widgetId: row.widgetId,
    state: labels.state ?? null,
    name: labels.name ?? null,
    success: labels.success ? labels.success === 'true' : null,
    value: row.value,
    widgets: labels.widgets?.map(exportedEntry) ?? null,
    controls: labels.controls?.map(exportedEntry) ?? null,
    platform: device.platform ?? null,
    osVersion: device.osVersion ?? null,
    appVersion: device.appVersion ?? null,
    country: device.country ?? null,
  };
}

function exportedEntry({ kind, family, config, widgetId }: Entry): ExportedEntry {
  return { kind, family, config: config === undefined ? undefined : parseConfigText(config), widgetId };
}
