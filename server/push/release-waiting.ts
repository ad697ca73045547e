// Pushes that wait for a token. The relay looks for their tokens, so that ingest need know nothing of them.
import type { Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { activitiesWithIds, activitiesWithReferences, begunBy, startsWithReferences } from './activities';
import { FRESH_PLANS, lockQueue, supersedeOutdated } from './jobs';
import { activityIdOf, activityTarget, readTokens, unreportedTarget } from './tokens';

interface Waiting {
  id: string;
  target: string;
  device: string;
  /** Set until its activity is reported. */
  reference: string | null;
  overdue: boolean;
}

/** Makes due those whose token has come, and fails those that have waited in vain. */
export function releaseWaiting(pool: Sql, appId: number): Promise<void> {
  async function release(sql: Query): Promise<void> {
    const found = await sql<Waiting[]>`
      select id, target, device, reference, waits_until <= now() as overdue from pushes
      where app_id = ${appId} and waits_until is not null and finished_at is null`;
    const newTargets = await findReported(sql, appId, found);
    const waiting = found.map((push) => ({ ...push, target: newTargets.get(push.id) ?? push.target }));
    const { due, ended, overdue } = await sortOut(sql, appId, waiting);
    if (newTargets.size + due.length + ended.length + overdue.length === 0) return;

    await lockQueue(sql, appId);
    // A newer push or another server may have come first.
    const stillWaiting = sql`app_id = ${appId} and waits_until is not null and finished_at is null`;
    if (newTargets.size > 0) {
      const moved = await sql<{ id: string }[]>`
        update pushes set reference = null, target = ${JSON.stringify(Object.fromEntries(newTargets))}::jsonb ->> id::text
        where ${stillWaiting} and id = any(${[...newTargets.keys()]}::uuid[]) returning id`;
      await supersedeOutdated(
        sql,
        appId,
        moved.map(({ id }) => id),
      );
    }
    await sql`
      update pushes set waits_until = null, reason = null, due_at = now() where ${stillWaiting} and id = any(${due}::uuid[])`;
    for (const [reason, ids] of Object.entries({ ActivityEnded: ended, NoToken: overdue })) {
      if (ids.length === 0) continue;
      await sql`
        update pushes set status = 'failed', reason = ${reason}, payload = null, finished_at = now()
        where ${stillWaiting} and id = any(${ids}::uuid[])`;
    }
  }
  return inTransaction(pool, release, FRESH_PLANS);
}

/** For pushes that came before their activity was reported: its target, by the push's id. */
async function findReported(sql: Query, appId: number, waiting: Waiting[]): Promise<Map<string, string>> {
  const references = [...new Set(waiting.flatMap(({ reference }) => reference ?? []))];
  const begun = begunBy(await activitiesWithReferences(sql, appId, references));
  const starts = await startsWithReferences(sql, appId, references);
  const activities = new Map(
    starts.map((start) => [unreportedTarget(start.id), begun(start).find(({ running }) => running)]),
  );
  return new Map(
    waiting.flatMap(({ id, target }) => {
      const activity = activities.get(target);
      return activity ? [[id, activityTarget(activity.activityId)] as const] : [];
    }),
  );
}

/** The ids of those whose wait is over, by what ended it. */
async function sortOut(
  sql: Query,
  appId: number,
  waiting: Waiting[],
): Promise<Record<'due' | 'ended' | 'overdue', string[]>> {
  const tokens = await readTokens(
    sql,
    appId,
    waiting.map(({ target }) => target),
  );
  const activities = await activitiesWithIds(
    sql,
    appId,
    waiting.flatMap(({ target }) => activityIdOf(target) ?? []),
  );
  const endedOnDevice = new Set(
    activities.flatMap(({ ended, device, activityId }) =>
      ended ? `${device}\0${activityTarget(activityId)}` : [],
    ),
  );
  const [due, ended, overdue]: [string[], string[], string[]] = [[], [], []];
  for (const push of waiting) {
    if (endedOnDevice.has(`${push.device}\0${push.target}`)) ended.push(push.id);
    else if (tokens.get(push.target)?.device === push.device) due.push(push.id);
    else if (push.overdue) overdue.push(push.id);
  }
  return { due, ended, overdue };
}
