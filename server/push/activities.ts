// Which activities are running. Each statement reads one table for a list of keys, and the rows are joined here:
// for an app that the statistics do not know yet, Postgres may scan all of its rows for each row of a join.
import type { Fragment } from 'postgres';
import * as z from 'zod';
import type { Query } from '@/db/connect';
import { inTransaction, type Transactable } from '@/db/transaction';
import { groupBy } from '@/server/platform/group-by';
import { MINUTE } from '@/server/platform/time/days';
import { FRESH_PLANS } from './jobs';
import { TOKEN_WAIT_MINUTES } from './reactions';
import { activityTarget, readTokens, type StoredToken } from './tokens';

export const MAX_ACTIVITIES_A_REFERENCE = 20_000;
/** A device's clock that is off by less is not corrected. */
const CLOCK_SLACK = 5 * MINUTE;

export const activitySchema = z.object({
  activityId: z.string(),
  kind: z.string(),
  reference: z.string().nullable(),
  state: z.enum(['pending', 'started', 'updated', 'stale']).describe('Of its newest event.'),
});

type ActivityView = z.output<typeof activitySchema>;

/** As its device has reported it. */
export interface Activity extends Omit<ActivityView, 'state'> {
  device: string;
  debug: boolean;
  state: string;
  ended: boolean;
  /** Neither ended, nor older than an activity can be. */
  running: boolean;
  justStarted: boolean;
  /** By the device's clock. */
  startedAt: number;
  /** When its first event arrived. */
  reportedAt: number;
}

/** A push that starts an activity with a reference. */
export interface Start {
  id: string;
  device: string;
  debug: boolean;
  kind: string;
  reference: string;
  requestedAt: number;
  /** Whether it is queued, or was accepted just now. */
  recent: boolean;
}

function selectActivities(sql: Query, appId: number, condition: Fragment): Fragment {
  const start = sql`coalesce(started_at, at)`;
  return sql`
    select activity_id as "activityId", device, debug, kind, reference, state, ended,
      not ended and ${start} > now() - interval '12 hours' as running,
      ${start} > now() - ${TOKEN_WAIT_MINUTES} * interval '1 minute' as "justStarted",
      date_part('epoch', ${start}) * 1000 as "startedAt", date_part('epoch', created_at) * 1000 as "reportedAt"
    from activities where app_id = ${appId} and ${condition}`;
}

export async function activitiesWithIds(sql: Query, appId: number, ids: string[]): Promise<Activity[]> {
  if (ids.length === 0) return [];
  return sql<Activity[]>`${selectActivities(sql, appId, sql`activity_id = any(${ids}::text[])`)}`;
}

/** Reads at most one more than the limit for each reference, the running ones first. */
export async function activitiesWithReferences(
  sql: Query,
  appId: number,
  references: string[],
): Promise<Activity[]> {
  if (references.length === 0) return [];
  return sql<Activity[]>`
    select * from (
      select *, row_number() over (partition by reference order by running desc, "startedAt", "activityId")::int as place
      from (${selectActivities(sql, appId, sql`reference is not null and reference = any(${references}::text[])`)}) as found
    ) as numbered
    where place <= ${MAX_ACTIVITIES_A_REFERENCE + 1}`;
}

/** The oldest comes first. */
export async function startsWithReferences(
  sql: Query,
  appId: number,
  references: string[],
): Promise<Start[]> {
  if (references.length === 0) return [];
  const starts = await sql<Start[]>`
    select id, device, debug, kind, reference, date_part('epoch', created_at) * 1000 as "requestedAt",
      coalesce(finished_at, now()) > now() - ${TOKEN_WAIT_MINUTES} * interval '1 minute' as recent
    from pushes
    where app_id = ${appId} and reference is not null and reference = any(${references}::text[])
      and event = 'start' and status <> 'failed'`;
  return starts.toSorted((a, b) => a.requestedAt - b.requestedAt);
}

/** Names what a device shows for one reference. */
export const subjectOf = ({ device, reference }: Pick<Activity, 'device' | 'reference'>): string =>
  `${device}\0${reference ?? ''}`;

/** Returns a function that finds, among these, what a start has begun: what its device has since reported with its reference. */
export function begunBy(activities: Activity[]): (start: Start) => Activity[] {
  const bySubject = groupBy(activities, subjectOf);
  return (start) =>
    (bySubject.get(subjectOf(start)) ?? []).filter(
      ({ reportedAt, startedAt, running }) =>
        reportedAt >= start.requestedAt && (running || startedAt >= start.requestedAt - CLOCK_SLACK),
    );
}

/** Which of the targets have been sent an end, or will be. `activities` is what is known of them. */
export async function endedByPush(
  sql: Query,
  appId: number,
  targets: string[],
  activities: Activity[],
): Promise<Set<string>> {
  if (targets.length === 0) return new Set();
  const references = [...new Set(activities.flatMap(({ reference }) => reference ?? []))];
  // The second part finds an end that came before its activity was reported, and has not been given to it yet.
  const ends = await sql<{ target: string; device: string; reference: string | null }[]>`
    select target, device, reference from pushes
    where app_id = ${appId} and event = 'end' and target = any(${targets}::text[]) and status <> 'failed'
    union all
    select target, device, reference from pushes
    where app_id = ${appId} and event = 'end' and waits_until is not null and finished_at is null
      and reference = any(${references}::text[])`;
  const subjects = new Set(ends.filter(({ reference }) => reference !== null).map(subjectOf));
  const early = activities.filter((activity) => subjects.has(subjectOf(activity)));
  return new Set([
    ...ends.map(({ target }) => target),
    ...early.map(({ activityId }) => activityTarget(activityId)),
  ]);
}

export interface OpenActivity extends Activity {
  target: string;
  token: StoredToken | undefined;
}

/** Those that are not over: neither by their device's word, nor by a push, nor by APNs's. */
export async function notOver(sql: Query, appId: number, activities: Activity[]): Promise<OpenActivity[]> {
  const running = activities.filter((activity) => activity.running);
  const targets = running.map(({ activityId }) => activityTarget(activityId));
  const tokens = await readTokens(sql, appId, targets);
  const ended = await endedByPush(sql, appId, targets, running);
  return running.flatMap((activity) => {
    const target = activityTarget(activity.activityId);
    const token = tokens.get(target);
    return ended.has(target) || token?.retired ? [] : { ...activity, target, token };
  });
}

/** The oldest comes first. An unknown device has none. */
export function listActivities(pool: Transactable, appId: number, deviceId: string): Promise<ActivityView[]> {
  async function list(sql: Query): Promise<ActivityView[]> {
    const ofDevice = sql`device = ${deviceId}`;
    const reported = await sql<
      Activity[]
    >`${selectActivities(sql, appId, ofDevice)} order by "startedAt", activity_id`;
    return (await notOver(sql, appId, reported)).map((activity) => activitySchema.parse(activity));
  }
  return inTransaction(pool, list, FRESH_PLANS);
}
