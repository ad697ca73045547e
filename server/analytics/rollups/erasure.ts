import type { Query } from '@/db/connect';
import { eventColumns, eventsOfRows, type StoredEvent } from '@/server/model/event';
import { erasePushes } from '@/server/push/expire';
import { eventsThatFit } from './label-bytes';

const EVENTS_A_ROUND = 20_000;

export interface ErasedEvents {
  events: StoredEvent[];
  /** Whether the devices have more, and so are in the queue again. */
  hasMore: boolean;
}

/** Deletes one batch of these devices' events, and returns it. */
export async function takeErased(sql: Query, appId: number, devices: number[]): Promise<ErasedEvents> {
  if (devices.length === 0) return { events: [], hasMore: false };
  await erasePushes(sql, appId, devices);
  const found = await sql`
    select ${eventColumns(sql)} from events
    where app_id = ${appId} and device = any(${devices}::int[]) limit ${EVENTS_A_ROUND + 1}`.values();
  const events = await eventsThatFit(sql, appId, eventsOfRows(found).slice(0, EVENTS_A_ROUND));
  await sql`delete from events where app_id = ${appId} and id = any(${events.map(({ id }) => id)}::uuid[])`;

  const hasMore = events.length < found.length;
  if (hasMore) {
    await sql`
      insert into fold_queue (app_id, size, erased_device) select ${appId}, 1, unnest(${devices}::int[])`;
  }
  return { events, hasMore };
}
