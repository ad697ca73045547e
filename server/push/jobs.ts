// The queue of pushes. Only the oldest job of a target can be claimed, so none overtakes another.
import type { Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inPipeline, type Pipeline, type Statement } from '@/db/pipeline';
import type { Outages } from '@/server/platform/outages';
import { ANSWER_SECONDS, type Notification } from './apns-client';
import { type Answer, refusesKey, retryDelay } from './reactions';

/** After this, a job whose server has died is sent again. */
const LEASE_SECONDS = 2 * ANSWER_SECONDS + 2;

/** `pushes` goes from empty to long in seconds. */
export const FRESH_PLANS = { freshPlans: true };

const QUEUE_LOCK = 0x7e55e7c;

/** Whatever adds to an app's queue or reorders it takes turns, on all servers. */
export function lockQueue(sql: Query, appId: number): Statement {
  return sql`select pg_advisory_xact_lock(${QUEUE_LOCK}::int, ${appId}::int)`;
}

/** Supersedes those of these updates that have a newer push to their target. It needs the queue's lock. */
export function supersedeOutdated(sql: Query, appId: number, ids: string[]): Statement {
  return sql`
    update pushes as p set status = 'superseded', reason = null, payload = null, finished_at = now()
    where app_id = ${appId} and id = any(${ids}::uuid[]) and finished_at is null and event = 'update' and exists (
      select from pushes as newer
      where newer.app_id = ${appId} and newer.target = p.target and newer.status in ('queued', 'accepted') and newer.created_at > p.created_at
      offset 0
    )`;
}

export interface Job extends Omit<Notification, 'bundleId' | 'token'> {
  appId: number;
  target: string;
  /** The target's newest, as of this try. */
  token: string | null;
  attempts: number;
}

export interface Attempt {
  job: Job;
  answer: Answer;
  /** The key that it was sent with. */
  sealedKey?: string;
}

interface AppWithJobs {
  appId: number;
  /** Whether any of them waits for a token. */
  waiting: boolean;
}

/** The apps with jobs that are due, or that wait for a token. */
export function appsWithJobs({ sql, outages }: { sql: Sql; outages: Outages }): Promise<AppWithJobs[]> {
  return sql<AppWithJobs[]>`
    select app_id as "appId", bool_or(waits_until is not null) as waiting from pushes
    where (status = 'queued' and due_at <= now() or waits_until is not null and finished_at is null) and ${outages.reachable(sql)}
    group by app_id`;
}

export async function claimJobs(pool: Sql, appId: number, limit: number): Promise<Job[]> {
  let jobs: Job[] = [];
  async function claim({ sql, send }: Pipeline): Promise<Statement[]> {
    // Only `pushes_by_target` gives this order, so it is used even for an app that the statistics do not know yet.
    const oldestOfTarget = sql`
      select created_at from pushes as oldest
      where oldest.app_id = ${appId} and (oldest.target, oldest.status) >= (p.target, 'queued')
      order by oldest.target, oldest.status, oldest.created_at limit 1`;
    const claiming = sql<Omit<Job, 'token' | 'environment'>[]>`
      update pushes set sending = true, attempts = attempts + 1, due_at = now() + ${LEASE_SECONDS} * interval '1 second'
      where app_id = ${appId} and ctid = any(array(
        select ctid from pushes as p
        where app_id = ${appId} and status = 'queued' and due_at <= now() and created_at <= (${oldestOfTarget})
        order by due_at limit ${limit} for update skip locked
      ))
      returning app_id as "appId", id, target, payload, priority, attempts`;
    const [claimed] = await send([claiming]);
    if (claimed.length === 0) return [];
    const tokens = await sql<Pick<Job, 'target' | 'token' | 'environment'>[]>`
      select target, token, environment from push_tokens
      where app_id = ${appId} and target = any(${claimed.map(({ target }) => target)}::text[])`;
    const byTarget = new Map(tokens.map((token) => [token.target, token]));
    jobs = claimed.map((job) => ({
      ...job,
      token: null,
      environment: 'production',
      ...byTarget.get(job.target),
    }));
    return [];
  }
  await inPipeline(pool, claim, FRESH_PLANS);
  return jobs;
}

/** Commits the statements in one round trip. */
function commit(pool: Sql, statements: (sql: Query) => Statement[]): Promise<void> {
  return inPipeline(pool, ({ sql }) => Promise.resolve(statements(sql)), FRESH_PLANS);
}

/** Stores what came of one app's jobs. */
export async function settleJobs(sql: Sql, appId: number, attempts: Attempt[]): Promise<void> {
  const finished: { id: string; reason: string | null }[] = [];
  for (const { job, answer, sealedKey } of attempts) {
    const delay = retryDelay(answer, job.attempts);
    if (delay === undefined) finished.push({ id: job.id, reason: answer.reason });
    else await retryLater(sql, job, answer, delay);

    if (answer.status === 410 && job.token) await retireToken(sql, job, answer.timestamp ?? Date.now());
    if (answer.status === 403 && refusesKey(answer)) {
      await sql`
        update apns_keys set refusals = refusals || jsonb_build_object(${job.environment}::text, ${answer.reason}::text)
        where app_id = ${appId} and sealed_key = ${sealedKey ?? null} and not refusals ? ${job.environment}`;
    }
  }
  for (const reason of new Set(finished.map((each) => each.reason))) {
    const ids = finished.flatMap((each) => (each.reason === reason ? each.id : []));
    await commit(sql, (fresh) => [
      fresh`
      update pushes set status = ${reason === null ? 'accepted' : 'failed'}, reason = ${reason}, payload = null, sending = false, due_at = null, finished_at = now()
      where app_id = ${appId} and id = any(${ids}::uuid[])`,
    ]);
  }
}

function retryLater(pool: Sql, { appId, id }: Job, { reason }: Answer, delay: number): Promise<void> {
  return commit(pool, (sql) => [
    // A newer push is then either seen here or finds this one waiting.
    lockQueue(sql, appId),
    sql`
      update pushes set sending = false, reason = ${reason}, due_at = now() + ${delay}::float8 * interval '1 millisecond'
      where app_id = ${appId} and id = ${id} and status = 'queued'`,
    supersedeOutdated(sql, appId, [id]),
  ]);
}

/** A token that was registered again after APNs saw it end is good. */
async function retireToken(sql: Sql, { appId, target, token }: Job, invalidSince: number): Promise<void> {
  await sql`
    update push_tokens set token = null
    where app_id = ${appId} and target = ${target} and token = ${token} and at <= to_timestamp(${invalidSince / 1000}::float8)`;
}
