import type { Query } from '@/db/connect';
import type { Statement } from '@/db/pipeline';
import { DAY } from '@/server/platform/time/days';

/** An activity lasts 12 hours at most, so what is older than this says nothing of one that is running. */
export const KEPT_DAYS = 2;

/** What an `activity` event says. */
export interface ActivityChange {
  at: number;
  activityId: string;
  kind: string;
  state: string;
  reference: string | undefined;
}

interface ActivityEvent extends ActivityChange {
  appId: number;
  device: string;
  debug: boolean;
  eventId: string;
}

interface Row extends ActivityEvent {
  referenceAt: number | undefined;
  referenceEventId: string | undefined;
  startedAt: number | undefined;
  ended: boolean;
}

const isEnd = ({ state }: ActivityChange): boolean => state === 'ended' || state === 'dismissed';

/** One row for each activity, since a statement can change a row only once. */
function rowsOf(events: ActivityEvent[]): Row[] {
  const rows = new Map<string, Row>();
  for (const event of events.toSorted((a, b) => a.at - b.at || (a.eventId < b.eventId ? -1 : 1))) {
    const { appId, device, activityId, at, eventId, state, reference } = event;
    const key = `${appId} ${device}\0${activityId}`;
    const before = rows.get(key);
    rows.set(key, {
      ...event,
      reference: reference ?? before?.reference,
      referenceAt: reference ? at : before?.referenceAt,
      referenceEventId: reference ? eventId : before?.referenceEventId,
      startedAt: before?.startedAt ?? (state === 'pending' ? undefined : at),
      ended: before?.ended === true || isEnd(event),
    });
  }
  return [...rows.values()];
}

/** The outcome is the same in whatever order and batches the events arrive. */
export function storeActivities(sql: Query, events: ActivityEvent[]): Statement[] {
  const oldest = Date.now() - KEPT_DAYS * DAY;
  // An end is kept however old, for as long as a token that came with it.
  const rows = rowsOf(events.filter((event) => event.at >= oldest || isEnd(event)));
  if (rows.length === 0) return [];
  const isNewer = sql`(excluded.at, excluded.event_id) > (activities.at, activities.event_id)`;
  const hasNewerReference = sql`activities.reference is null
    or (excluded.reference_at, excluded.reference_event_id) > (activities.reference_at, activities.reference_event_id)`;
  // Rows go in by key, so that two commits cannot deadlock.
  return [
    sql`
    insert into activities (app_id, device, debug, activity_id, at, event_id, kind, state, reference, reference_at, reference_event_id, started_at, ended)
    select "appId", device, debug, "activityId", to_timestamp(at / 1000), "eventId", kind, state,
      reference, to_timestamp("referenceAt" / 1000), "referenceEventId", to_timestamp("startedAt" / 1000), ended
    from json_to_recordset(${JSON.stringify(rows)}::json) as sent (
      "appId" int, device text, debug bool, "activityId" text, at float8, "eventId" uuid, kind text, state text,
      reference text, "referenceAt" float8, "referenceEventId" uuid, "startedAt" float8, ended bool
    )
    order by "appId", device, "activityId"
    on conflict (app_id, activity_id, device) do update set
      at = greatest(activities.at, excluded.at),
      event_id = case when ${isNewer} then excluded.event_id else activities.event_id end,
      kind = case when ${isNewer} then excluded.kind else activities.kind end,
      state = case when ${isNewer} then excluded.state else activities.state end,
      reference = case when ${hasNewerReference} then excluded.reference else activities.reference end,
      reference_at = greatest(activities.reference_at, excluded.reference_at),
      reference_event_id = case when ${hasNewerReference} then excluded.reference_event_id else activities.reference_event_id end,
      started_at = least(activities.started_at, excluded.started_at),
      ended = activities.ended or excluded.ended`,
  ];
}
