import type { Query } from '@/db/connect';
import { activityTarget } from './tokens';

/** Call it once these events are deleted. It takes the tokens and references that they brought, and the activities that have no event left. */
export async function forgetActivities(
  sql: Query,
  appId: number,
  activityIds: string[],
  eventIds: string[],
): Promise<void> {
  const ofActivities = sql`a.app_id = ${appId} and a.activity_id = any(${activityIds}::text[])`;
  await sql`
    delete from push_tokens
    where app_id = ${appId} and target = any(${activityIds.map(activityTarget)}::text[]) and event_id = any(${eventIds}::uuid[])`;
  await sql`
    delete from activities as a where ${ofActivities} and not exists (
      select from events as e
      where e.app_id = ${appId} and e.device = a.device and e.activity_id = a.activity_id and e.type = 'activity'
      offset 0 -- Keeps this a look-up by device.
    )`;
  await sql`
    update activities as a set reference = null, reference_at = null, reference_event_id = null
    where ${ofActivities} and reference_event_id = any(${eventIds}::uuid[])`;
}
