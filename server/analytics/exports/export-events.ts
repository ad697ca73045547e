import type { App } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { Zone } from '@/server/platform/time/zone';
import { eventPasses } from '@/server/storage/conditions';
import { duck } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Storage } from '@/server/storage/storage';
import { withLabelsMeant } from '../reports/pasted-spaces';
import type { Selection } from '../reports/selection';
import { DEVICE_COLUMNS, type ExportedEvent, selectList } from './columns';
import type { Rows } from './export-file';

export interface Chosen {
  sections: Rows[];
  /** The epoch of the cursor that follows these events. */
  next?: number;
}

/** The events that are stored by now, and from the epoch `cursor` on. */
export async function chooseEvents(
  storage: Storage,
  app: App,
  asked: Selection,
  cursor = 0,
): Promise<Chosen> {
  await storage.catchUp(app.id);
  return storage.read(app, async (first) => {
    const { from, to, filters, debug } = await withLabelsMeant(first, asked);
    const [zone, upTo] = [Zone.named(app.timezone), first.state.epoch];
    // A cursor from the future was given out before a restore, by a clock that was ahead. What it lacks is unknown.
    const after = cursor > Math.max(upTo + 1, Date.now()) ? 0 : cursor - 1;
    const rows: Rows = (snapshot, span) => {
      const [start, end] = [
        Math.max(span.start, zone.startOf(from)),
        Math.min(span.end, zone.startOf(to + 1)),
      ];
      const events = snapshot.table('events', { start, end, after, upTo });
      return duck`(from ${events} where debug = ${debug} and ${eventPasses(filters)})`;
    };
    return { sections: [rows], next: upTo + 1 };
  });
}

/** The numbers of an id: as a real device, and then as a debug one. */
export async function findDevice(snapshot: Snapshot, deviceId: string): Promise<number[]> {
  const rows = await snapshot.session.rows<{ device: number }>(
    duck`select device from ${snapshot.table('devices')} where deviceId = ${deviceId} order by debug`,
  );
  return rows.map(({ device }) => device);
}

/** Everything that one id has sent: as a real device, and then as a debug one. */
export async function chooseDevice(storage: Storage, app: App, deviceId: string): Promise<Chosen> {
  await storage.catchUp(app.id);
  return storage.read(app, async (first) => {
    const { sql } = first.session;
    const isKnown =
      (await findDevice(first, deviceId)).length > 0 ||
      (await sql`select from push_tokens where app_id = ${app.id} and device = ${deviceId} limit 1`).length >
        0;
    if (!isKnown)
      throw new Refusal('not_found', 'This app holds nothing on a device with that id. Letter case matters.');
    // By its id each time, since after a failover midway a number may be another device's.
    const sections = [false, true].map(
      (debug): Rows =>
        (snapshot, span) => duck`(
      from ${snapshot.table('events', { ...span, upTo: first.state.epoch })}
      where device in (select device from ${snapshot.table('devices')} where deviceId = ${deviceId} and debug = ${debug})
    )`,
    );
    return { sections };
  });
}

/** Those of these events that were stored after that epoch. */
export async function findEvents(snapshot: Snapshot, ids: string[], after: number): Promise<ExportedEvent[]> {
  if (ids.length === 0) return [];
  const rows = await snapshot.session.rows<{ json: string }>(duck`
    select to_json(event)::varchar as json from (
      select ${selectList('ndjson', DEVICE_COLUMNS)}
      from (from ${snapshot.table('events', { after })} where id in (${ids.map((id) => duck`${id}::uuid`)}))
      join (select device, deviceId from ${snapshot.table('devices')}) using (device)
    ) as event`);
  return rows.map(({ json }) => JSON.parse(json) as ExportedEvent);
}
