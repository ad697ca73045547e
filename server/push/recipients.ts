import type { Query } from '@/db/connect';
import { groupBy } from '@/server/platform/group-by';
import { Refusal } from '@/server/platform/refusal';
import {
  activitiesWithIds,
  activitiesWithReferences,
  type Activity,
  begunBy,
  endedByPush,
  MAX_ACTIVITIES_A_REFERENCE,
  notOver,
  startsWithReferences,
  subjectOf,
} from './activities';
import { activityTarget, type Environment, readTokens, unreportedTarget } from './tokens';

/** An activity, all those with a reference, or the device on which to start one. */
export type Addressee = { activityId: string } | { reference: string } | { deviceId: string; kind: string };

export interface Recipient {
  target: string;
  device: number;
  debug: boolean;
  kind: string;
  /** Undefined until its token has come. */
  environment?: Environment;
  ended?: boolean;
  /** Set for an activity that was started by push, and is not yet reported. */
  reference?: string;
}

/** `name` is how the request addressed it. */
type Candidate = Omit<Recipient, 'debug'> & { name: string };

const startName = ({ deviceId, kind }: { deviceId: string; kind: string }): string => `${deviceId}\0${kind}`;

function noToken(subject: string): Refusal {
  return new Refusal('conflict', `${subject}. The app has not reported one yet, or APNs has retired it.`);
}

function tooMany(): Refusal {
  const limit = MAX_ACTIVITIES_A_REFERENCE.toLocaleString('en');
  return new Refusal(
    'too_large',
    `More than ${limit} activities are running with this reference, and nothing was sent. Have the app spread them over several.`,
    { field: 'reference' },
  );
}

/** Reads what all the addressees need at once, and returns a function that answers for each. */
export async function findRecipients(
  sql: Query,
  appId: number,
  addressees: Addressee[],
): Promise<(to: Addressee) => Recipient[] | Refusal> {
  const ids = new Set(addressees.flatMap((to) => ('activityId' in to ? to.activityId : [])));
  const references = [...new Set(addressees.flatMap((to) => ('reference' in to ? to.reference : [])))];
  const deviceIds = addressees.flatMap((to) => ('deviceId' in to ? to.deviceId : []));

  const reported = await activitiesWithReferences(sql, appId, references);
  const running = groupBy(
    reported.filter((activity) => activity.running),
    ({ reference }) => reference,
  );
  const byId = await byName(sql, appId, await withIds(sql, appId, [...ids]));
  const byDevice = await byName(sql, appId, await startingOn(sql, appId, deviceIds));
  const byReference = await byName(sql, appId, [
    ...(await withReferences(sql, appId, reported)),
    ...(await unreported(sql, appId, references, reported)),
  ]);

  return (to) => {
    if ('activityId' in to) return byId.get(to.activityId) ?? noToken('This activity has no push token');
    if ('deviceId' in to)
      return byDevice.get(startName(to)) ?? noToken('This device has no push-to-start token for that kind');
    const count = running.get(to.reference)?.length ?? 0;
    return count > MAX_ACTIVITIES_A_REFERENCE ? tooMany() : (byReference.get(to.reference) ?? []);
  };
}

/** Leaves out erased devices, whose rows stay until the fold comes to them. */
async function byName(sql: Query, appId: number, candidates: Candidate[]): Promise<Map<string, Recipient[]>> {
  if (candidates.length === 0) return new Map();
  const unusual = await sql<{ number: number; erased: boolean }[]>`
    select number, external_id is null as erased from devices
    where app_id = ${appId} and (debug or external_id is null) and number = any(${candidates.map(({ device }) => device)}::int[])`;
  const isErased = new Map(unusual.map(({ number, erased }) => [number, erased]));
  const recipients = candidates.flatMap((each) =>
    isErased.get(each.device) ? [] : { ...each, debug: isErased.has(each.device) },
  );
  return groupBy(recipients, ({ name }) => name);
}

/** An activity is reached by its id for as long as its token is kept, and without one only if it has just started. */
async function withIds(sql: Query, appId: number, ids: string[]): Promise<Candidate[]> {
  const targets = ids.map(activityTarget);
  const activities = await activitiesWithIds(sql, appId, ids);
  const tokens = await readTokens(sql, appId, targets);
  const ended = await endedByPush(sql, appId, targets, activities);
  const byId = groupBy(activities, ({ activityId }) => activityId);

  const found = ids.flatMap((name) => {
    const target = activityTarget(name);
    const token = tokens.get(target);
    const activity = byId
      .get(name)
      ?.find((each) => (token ? each.device === token.device : each.justStarted));
    const owner = token ?? activity;
    if (!owner || token?.retired) return [];
    const { device, kind } = owner;
    return { name, target, device, kind, environment: token?.environment, running: activity?.running };
  });
  const endedOnDevice = await endedInEvents(
    sql,
    appId,
    found.filter(({ running }) => !running),
  );
  return found.map((each) => ({
    ...each,
    ended: ended.has(each.target) || endedOnDevice.has(`${each.device} ${each.name}`),
  }));
}

/** Slow, since it reads all of a device's events. But only those go back further than `activities` does. */
async function endedInEvents(sql: Query, appId: number, candidates: Candidate[]): Promise<Set<string>> {
  if (candidates.length === 0) return new Set();
  const ends = await sql<{ device: number; activityId: string }[]>`
    select device, activity_id as "activityId" from events as e
    where app_id = ${appId} and device = any(${candidates.map(({ device }) => device)}::int[])
      and activity_id = any(${candidates.map(({ name }) => name)}::text[])
      and (select s.labels ->> 'state' from label_sets as s where s.app_id = ${appId} and s.number = e.labels) in ('ended', 'dismissed')`;
  return new Set(ends.map(({ device, activityId }) => `${device} ${activityId}`));
}

async function withReferences(sql: Query, appId: number, reported: Activity[]): Promise<Candidate[]> {
  const byTarget = new Map<string, Candidate>();
  for (const { reference, target, device, kind, token } of await notOver(sql, appId, reported)) {
    // Should two devices report the same id, its token is only one's.
    if (reference === null || (token && token.device !== device)) continue;
    byTarget.set(target, { name: reference, target, device, kind, environment: token?.environment });
  }
  return [...byTarget.values()];
}

/** The activities that were just started by push, and of which their devices have said nothing yet. */
async function unreported(
  sql: Query,
  appId: number,
  references: string[],
  reported: Activity[],
): Promise<Candidate[]> {
  const starts = (await startsWithReferences(sql, appId, references)).filter(({ recent }) => recent);
  if (starts.length === 0) return [];
  const begun = begunBy(reported);
  const newest = new Map(starts.map((start) => [subjectOf(start), start]));
  const candidates = [...newest.values()]
    .filter((start) => begun(start).length === 0)
    .map(({ id, device, kind, reference }) => ({
      name: reference,
      target: unreportedTarget(id),
      device,
      kind,
      reference,
    }));
  const ended = await endedByPush(
    sql,
    appId,
    candidates.map(({ target }) => target),
    [],
  );
  return candidates.filter(({ target }) => !ended.has(target));
}

async function startingOn(sql: Query, appId: number, deviceIds: string[]): Promise<Candidate[]> {
  if (deviceIds.length === 0) return [];
  const devices = await sql<{ number: number; id: string }[]>`
    select number, external_id as id from devices where app_id = ${appId} and external_id = any(${deviceIds}::text[])`;
  const idOf = new Map(devices.map(({ number, id }) => [number, id]));
  const tokens = await sql<(Omit<Candidate, 'name'> & { retired: boolean })[]>`
    select target, device, kind, environment, token is null as retired from push_tokens
    where app_id = ${appId} and device = any(${[...idOf.keys()]}::int[]) and target like 'start %' order by at`;
  // An id that has been both a debug and a real device is the one that reported last.
  const newest = new Map(
    tokens.map((token) => [startName({ deviceId: idOf.get(token.device) ?? '', kind: token.kind }), token]),
  );
  return [...newest].flatMap(([name, token]) => (token.retired ? [] : { ...token, name }));
}
