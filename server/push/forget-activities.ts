// What pushes keep of devices and activities, for erasures and deletions to take.
import type { Query } from '@/db/connect';
import { ACTIVITY_PREFIX, activityTarget } from './tokens';

export async function erasePushesOfDevices(sql: Query, appId: number, devices: string[]): Promise<void> {
  const isErased = sql`device = any(${devices}::text[])`;
  await sql`delete from pushes where app_id = ${appId} and reference is not null and ${isErased}`;
  await sql`
    with tokens as (delete from push_tokens where app_id = ${appId} and ${isErased} returning target)
    delete from pushes where app_id = ${appId} and target = any(array(
      select target from tokens
      union
      select ${ACTIVITY_PREFIX}::text || activity_id from activities where app_id = ${appId} and ${isErased}
    )) and (device is null or ${isErased})`;
  await sql`delete from activities where app_id = ${appId} and ${isErased}`;
}

/** For an erased device's older activities, which only its events name. One with a token is another device's. */
export async function erasePushesOfActivities(
  sql: Query,
  appId: number,
  activityIds: string[],
): Promise<void> {
  if (activityIds.length === 0) return;
  const targets = activityIds.map(activityTarget);
  await sql`
    delete from pushes where app_id = ${appId} and target = any(${targets}::text[])
      and target not in (select target from push_tokens where app_id = ${appId} and target = any(${targets}::text[]))`;
}

interface DeletedEvent {
  eventId: string;
  activityId: string;
  /** Whether its activity has a change of state left. */
  hasOthers: boolean;
}

/** Takes the tokens and references that these events brought, and the activities that have no event left. */
export async function forgetActivities(sql: Query, appId: number, events: DeletedEvent[]): Promise<void> {
  if (events.length === 0) return;
  const [activityIds, eventIds] = [events.map((each) => each.activityId), events.map((each) => each.eventId)];
  const lastIds = events.flatMap(({ eventId, hasOthers }) => (hasOthers ? [] : eventId));
  const ofActivities = sql`app_id = ${appId} and activity_id = any(${activityIds}::text[])`;
  await sql`
    delete from push_tokens
    where app_id = ${appId} and target = any(${activityIds.map(activityTarget)}::text[]) and event_id = any(${eventIds}::uuid[])`;
  await sql`delete from activities where ${ofActivities} and event_id = any(${lastIds}::uuid[])`;
  await sql`
    update activities set reference = null, reference_at = null, reference_event_id = null
    where ${ofActivities} and reference_event_id = any(${eventIds}::uuid[])`;
}
