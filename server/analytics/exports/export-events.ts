import type { App } from '@/server/model/app';
import type { Filter } from '@/server/model/labels/filter';
import { noSuchOwner, type Owner } from '@/server/model/owner';
import { Zone } from '@/server/platform/time/zone';
import { eventPasses } from '@/server/storage/conditions';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Storage } from '@/server/storage/storage';
import { numbersOf, withUsers } from '@/server/storage/users';
import { withLabelsMeant } from '../reports/pasted-spaces';
import { type ExportedEvent, lineOf, OWNER_COLUMNS } from './columns';
import type { Rows } from './export-file';
import type { ExportQuery } from './export-query';

export interface Chosen {
  sections: Rows[];
  /** The epoch of the cursor that follows these events. */
  next?: number;
}

/** The events that pass, with their `deviceId` and `userId`. An `identify` keeps the user that it named, or none. */
function withIds(snapshot: Snapshot, events: Sql, filters: Filter[] = []): Sql {
  const dated = duck`(select *, ${snapshot.ownDay()} as day, user as named from ${events})`;
  const rows = withUsers(
    snapshot,
    dated,
    filters.map(({ dimension }) => dimension),
  );
  return duck`(
    from ${rows} as event
    left join (select device, deviceId from ${snapshot.table('devices')}) using (device)
    left join (select user as known, userId from ${snapshot.table('users')}) on known = if(type = 'identify', named, event.user)
    where ${eventPasses(filters)}
  )`;
}

/** Users are derived, which an app without any need not wait for. */
async function catchUp(storage: Storage, app: App): Promise<void> {
  await storage.catchUp(app.id);
  if (await storage.read(app, ({ hasUsers }) => Promise.resolve(hasUsers)))
    await storage.catchUp(app.id, 'derived');
}

/** The events that are stored by now, and from the epoch `cursor` on. */
export async function chooseEvents(storage: Storage, app: App, asked: ExportQuery): Promise<Chosen> {
  await catchUp(storage, app);
  return storage.read(app, async (first) => {
    const { from, to, filters, exactFilters, debug, cursor } = await withLabelsMeant(first, asked);
    const [zone, upTo] = [Zone.named(app.timezone), first.hasUsers ? first.derivedUpTo : first.state.epoch];
    // A cursor from the future was given out before a restore, by a clock that was ahead. What it lacks is unknown.
    const after = cursor > Math.max(upTo + 1, Date.now()) ? 0 : cursor - 1;
    const rows: Rows = (snapshot, span) => {
      const [start, end] = [
        Math.max(span.start, zone.startOf(from)),
        Math.min(span.end, zone.startOf(to + 1)),
      ];
      const events = snapshot.table('events', { start, end, after, upTo }, duck`debug = ${debug}`);
      return withIds(snapshot, events, [...filters, ...exactFilters]);
    };
    return { sections: [rows], next: Math.max(upTo, after) + 1 };
  });
}

/** The events of one device or user: the real ones, and then the debug ones. */
export async function chooseOwner(storage: Storage, app: App, owner: Owner): Promise<Chosen> {
  await catchUp(storage, app);
  return storage.read(app, async (first) => {
    const { type, id } = owner;
    const hasToken = async (): Promise<boolean> =>
      (await first.session.sql`select from push_tokens where app_id = ${app.id} and device = ${id} limit 1`)
        .length > 0;
    const isKnown =
      (await numbersOf(first, type, [id])).length > 0 || (type === 'device' && (await hasToken()));
    if (!isKnown) throw noSuchOwner(owner);
    // By its id each time, since after a failover midway a number may be another's.
    const sections = [false, true].map((debug): Rows => (snapshot, span) => {
      const events = snapshot.table('events', { ...span, upTo: first.state.epoch }, duck`debug = ${debug}`);
      return withIds(snapshot, events, [{ dimension: `${type}Id`, anyOf: [id] }]);
    });
    return { sections };
  });
}

/** Those of these events that were stored after that epoch. */
export async function findEvents(snapshot: Snapshot, ids: string[], after: number): Promise<ExportedEvent[]> {
  if (ids.length === 0) return [];
  const events = snapshot.table('events', { after }, duck`id in (${ids.map((id) => duck`${id}::uuid`)})`);
  const rows = await snapshot.session.rows<{ json: string }>(duck`
    select ${lineOf('ndjson', OWNER_COLUMNS)} as json from ${withIds(snapshot, events)}`);
  return rows.map(({ json }) => JSON.parse(json) as ExportedEvent);
}
