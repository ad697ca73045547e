import type { Query } from '@/db/connect';
import type { EventType } from '@/server/model/event';

export interface DeviceContents {
  events: number;
  types: { type: EventType; events: number }[];
  /** The times of its first and last event, in Unix milliseconds. Null once retention has taken them all. */
  span: { first: number; last: number } | null;
  pushTokens: number;
}

/** What an export would hold and erasing would take, as a real device and as a debug one. Null for an unknown id. */
export async function readDeviceContents(
  sql: Query,
  appId: number,
  deviceId: string,
): Promise<DeviceContents | null> {
  const devices = await sql<{ number: number }[]>`
    select number from devices where app_id = ${appId} and external_id = ${deviceId}`;
  if (devices.length === 0) return null;
  const isIts = sql`app_id = ${appId} and device = any(${devices.map(({ number }) => number)}::int[])`;
  const rows = await sql<({ type: EventType } & Record<'events' | 'first' | 'last', number>)[]>`
    select type, count(*)::int as events,
      round(date_part('epoch', min(at)) * 1000) as first, round(date_part('epoch', max(at)) * 1000) as last
    from events where ${isIts} group by type order by type`;
  const [tokens] = await sql<{ count: number }[]>`select count(token)::int from push_tokens where ${isIts}`;
  const times = rows.flatMap(({ first, last }) => [first, last]);
  return {
    events: rows.reduce((sum, { events }) => sum + events, 0),
    types: rows.map(({ type, events }) => ({ type, events })),
    span: rows.length > 0 ? { first: Math.min(...times), last: Math.max(...times) } : null,
    pushTokens: tokens?.count ?? 0,
  };
}
