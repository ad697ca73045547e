import { EVENT_TYPES, type EventType } from '@/server/model/event';
import { duck } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import { findDevice } from '../exports/export-events';

export interface DeviceContents {
  events: number;
  types: { type: EventType; events: number }[];
  /** The times of its first and last event, in Unix milliseconds. Null once retention has taken them all. */
  span: { first: number; last: number } | null;
  pushTokens: number;
}

/** What an export would hold and erasing would take, as a real device and as a debug one. Null for an unknown id. */
export async function readDeviceContents(
  snapshot: Snapshot,
  deviceId: string,
): Promise<DeviceContents | null> {
  const { session, app } = snapshot;
  const devices = await findDevice(snapshot, deviceId);
  const [tokens] = await session.sql<{ known: number; count: number }[]>`
    select count(*)::int as known, count(token)::int from push_tokens where app_id = ${app.id} and device = ${deviceId}`;
  if (devices.length === 0 && !tokens?.known) return null;
  const rows = await session.rows<{ type: EventType } & Record<'events' | 'first' | 'last', number>>(duck`
    select type, count(*) as events, min(time) as first, max(time) as last
    from ${snapshot.table('events')} where device in (${[-1, ...devices]})
    group by type order by list_position([${EVENT_TYPES}], type)`);
  const times = rows.flatMap(({ first, last }) => [first, last]);
  return {
    events: rows.reduce((sum, { events }) => sum + events, 0),
    types: rows.map(({ type, events }) => ({ type, events })),
    span: rows.length > 0 ? { first: Math.min(...times), last: Math.max(...times) } : null,
    pushTokens: tokens?.count ?? 0,
  };
}
