import type { Query } from '@/db/connect';
import { eventColumns, eventsOfRows, instant, type StoredEvent } from '@/server/model/event';
import { eventsThatFit } from './label-bytes';

/** The last event that a scan has read, or null before the first. */
export type Cursor = Pick<StoredEvent, 'at' | 'id'> | null;

export interface Scanned {
  events: StoredEvent[];
  /** Where to go on, or null at the end. */
  next: Cursor;
}

/** The next raw events in time order: up to `limit`, and fewer if their labels are large. */
export async function scanEvents(
  sql: Query,
  appId: number,
  { after, start, end }: { after: Cursor; start?: number; end?: number },
  limit: number,
): Promise<Scanned> {
  const ahead = after
    ? sql`at >= ${instant(sql, after.at)} and (at, id) > (${instant(sql, after.at)}, ${after.id}::uuid)`
    : sql`at >= ${instant(sql, start ?? 0)}`;
  const early = end === undefined ? sql`true` : sql`at < ${instant(sql, end)}`;
  const found = eventsOfRows(
    await sql`select ${eventColumns(sql)} from events where app_id = ${appId} and ${ahead} and ${early} order by at, id limit ${limit}`.values(),
  );
  const events = await eventsThatFit(sql, appId, found);
  const last = events.at(-1);
  const hasMore = found.length === limit || events.length < found.length;
  return { events, next: last && hasMore ? { at: last.at, id: last.id } : null };
}
