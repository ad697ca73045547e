import type { Sql } from 'postgres';
import type { App } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { Zone } from '@/server/platform/time/zone';
import { isBetween, isFromAudience, matchesFilters } from '../reports/filter-sql';
import { withLabelsMeant } from '../reports/pasted-spaces';
import type { Selection } from '../reports/selection';
import { type EventRow, type ExportedEvent, exportedEvent } from './columns';
import type { Epochs } from './cursor';
import { readPages } from './read-pages';

export async function* exportEvents(
  sql: Sql,
  app: App,
  selection: Selection,
  epochs?: Epochs,
): AsyncGenerator<EventRow[]> {
  const { from, to, filters, debug } = await withLabelsMeant(sql, app.id, selection);
  const zone = Zone.named(app.timezone);
  const conditions = [
    isBetween(sql, zone.startOf(from), zone.startOf(to + 1)),
    matchesFilters(sql, app.id, filters),
  ];
  // Debug devices are few, so it is cheaper to drop their events below than to have Postgres check every event.
  if (debug) conditions.push(isFromAudience(sql, app.id, true));
  if (epochs) {
    const isEarlier = sql`epoch < ${epochs.before}::int8`;
    conditions.push(epochs.from === undefined ? sql`(epoch is null or ${isEarlier})` : isEarlier);
  }
  const scan = { appId: app.id, matching: sql`${sql`and`.join(conditions)}`, fromEpoch: epochs?.from };
  for await (const page of readPages(sql, scan)) yield page.filter((event) => event.debug === debug);
}

/** Everything that one id has sent: as a real device, and then as a debug one. */
export async function* exportDevice(sql: Sql, appId: number, deviceId: string): AsyncGenerator<EventRow[]> {
  const devices = await sql<{ number: number }[]>`
    select number from devices where app_id = ${appId} and external_id = ${deviceId} order by debug`;
  if (devices.length === 0)
    throw new Refusal('not_found', 'This app holds nothing on a device with that id. Letter case matters.');
  for (const { number } of devices) {
    // After a failover midway, the number may be another device's.
    for await (const page of readPages(sql, { appId, matching: sql`device = ${number}` }))
      yield page.filter((event) => event.deviceId === deviceId);
  }
}

/** In time order. */
export async function findEvents(sql: Sql, appId: number, ids: string[]): Promise<ExportedEvent[]> {
  const events: ExportedEvent[] = [];
  for await (const page of readPages(sql, { appId, matching: sql`id = any(${ids}::uuid[])` }))
    events.push(...page.map(exportedEvent));
  return events;
}
