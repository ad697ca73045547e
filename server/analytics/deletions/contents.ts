import { EVENT_TYPES, type EventType } from '@/server/model/event';
import type { Owner } from '@/server/model/owner';
import { duck, isAmong } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import { devicesOfUsers, numbersOf } from '@/server/storage/users';

export interface Contents {
  events: number;
  types: { type: EventType; events: number }[];
  /** The times of the first and last event, in Unix milliseconds. Null once retention has taken them all. */
  span: { first: number; last: number } | null;
  devices: number;
  pushTokens: number;
}

/** What erasing would take, of real devices and of debug ones. Null for an unknown id. */
export async function readContents(snapshot: Snapshot, { type, id }: Owner): Promise<Contents | null> {
  const { session, app } = snapshot;
  const own = await numbersOf(snapshot, type, [id]);
  const theirs = type === 'user' ? await devicesOfUsers(snapshot, own) : [];
  const deviceIds = type === 'user' ? [...new Set(theirs.map(({ deviceId }) => deviceId))] : [id];
  const [tokens] = await session.sql<{ known: number; count: number }[]>`
    select count(*)::int as known, count(token)::int from push_tokens where app_id = ${app.id} and device = any(${deviceIds}::text[])`;
  if (own.length === 0 && !tokens?.known) return null;
  const rows = await session.rows<{ type: EventType } & Record<'events' | 'first' | 'last', number>>(duck`
    select type, count(*) as events, min(time) as first, max(time) as last from ${snapshot.table('events')}
    where ${isAmong(duck`coalesce(device, user)`, [...own, ...theirs.map(({ device }) => device)])}
    group by type order by list_position([${EVENT_TYPES}], type)`);
  const times = rows.flatMap(({ first, last }) => [first, last]);
  return {
    events: rows.reduce((sum, { events }) => sum + events, 0),
    types: rows.map((row) => ({ type: row.type, events: row.events })),
    span: rows.length > 0 ? { first: Math.min(...times), last: Math.max(...times) } : null,
    devices: deviceIds.length,
    pushTokens: tokens?.count ?? 0,
  };
}
