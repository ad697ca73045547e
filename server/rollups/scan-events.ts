import type { Query } from '@/db/connect';
import { eventColumns, eventsOfRows, instant, type StoredEvent } from '../events/event';

/** The last event that a scan has read, or null before the first. */
export type Cursor = Pick<StoredEvent, 'at' | 'id'> | null;

/** The next raw events in time order. */
export async function scanEvents(
  sql: Query,
  appId: number,
  { after, before }: { after: Cursor; before?: number },
  limit: number,
): Promise<StoredEvent[]> {
  const ahead = after
    ? sql`at >= ${instant(sql, after.at)} and (at, id) > (${instant(sql, after.at)}, ${after.id}::uuid)`
    : sql`true`;
  const early = before === undefined ? sql`true` : sql`at < ${instant(sql, before)}`;
  return eventsOfRows(
    await sql`select ${eventColumns(sql)} from events where app_id = ${appId} and ${ahead} and ${early} order by at, id limit ${limit}`.values(),
  );
}
