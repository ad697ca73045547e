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
import { activityTarget, type Environment, readTokens, startTarget, unreportedTarget } from './tokens';

/** An activity, all those with a reference, or the device on which to start one. */
export type Addressee = { activityId: string } | { reference: string } | { deviceId: string; kind: string };

export interface Recipient {
  target: string;
  device: string;
  debug: boolean;
  kind: string;
  /** Undefined until its token has come. */
  environment?: Environment;
  ended?: boolean;
  /** Set for an activity that was started by push, and is not yet reported. */
  reference?: string;
}

/** `name` is how the request addressed it. */
type Candidate = Recipient & { name: string };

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
  const starts = addressees.flatMap((to) => ('deviceId' in to ? startTarget(to.deviceId, to.kind) : []));

  const reported = await activitiesWithReferences(sql, appId, references);
  const running = groupBy(
    reported.filter((activity) => activity.running),
    ({ reference }) => reference,
  );
  const byId = byName(await withIds(sql, appId, [...ids]));
  const startTokens = await readTokens(sql, appId, starts);
  const byReference = byName([
    ...(await withReferences(sql, appId, reported)),
    ...(await unreported(sql, appId, references, reported)),
  ]);

  return (to) => {
    if ('activityId' in to) return byId.get(to.activityId) ?? noToken('This activity has no push token');
    if ('deviceId' in to) {
      const token = startTokens.get(startTarget(to.deviceId, to.kind));
      return token && !token.retired
        ? [token]
        : noToken('This device has no push-to-start token for that kind');
    }
    const count = running.get(to.reference)?.length ?? 0;
    return count > MAX_ACTIVITIES_A_REFERENCE ? tooMany() : (byReference.get(to.reference) ?? []);
  };
}

const byName = (candidates: Candidate[]): Map<string, Recipient[]> => groupBy(candidates, ({ name }) => name);

/** An activity is reached by its id for as long as its token is kept, and without one only if it has just started. */
async function withIds(sql: Query, appId: number, ids: string[]): Promise<Candidate[]> {
  const targets = ids.map(activityTarget);
  const activities = await activitiesWithIds(sql, appId, ids);
  const tokens = await readTokens(sql, appId, targets);
  const ended = await endedByPush(sql, appId, targets, activities);
  const byId = groupBy(activities, ({ activityId }) => activityId);

  return ids.flatMap((name) => {
    const target = activityTarget(name);
    const token = tokens.get(target);
    const activity = byId
      .get(name)
      ?.find((each) => (token ? each.device === token.device : each.justStarted));
    const owner = token ?? activity;
    if (!owner || token?.retired) return [];
    const { device, debug, kind } = owner;
    const isOver = ended.has(target) || activity?.ended;
    return { name, target, device, debug, kind, environment: token?.environment, ended: isOver };
  });
}

async function withReferences(sql: Query, appId: number, reported: Activity[]): Promise<Candidate[]> {
  const byTarget = new Map<string, Candidate>();
  for (const { reference, target, device, debug, kind, token } of await notOver(sql, appId, reported)) {
    // Should two devices report the same id, its token is only one's.
    if (reference === null || (token && token.device !== device)) continue;
    byTarget.set(target, { name: reference, target, device, debug, kind, environment: token?.environment });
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
    .map(({ id, device, debug, kind, reference }) => ({
      name: reference,
      target: unreportedTarget(id),
      device,
      debug,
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
