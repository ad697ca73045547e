import type { Sql } from 'postgres';
import { errorCode, type Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { required } from '@/server/platform/required';
import { inSession, retrying } from '../duckdb/in-session';
import type { Resources } from '../duckdb/session';
import { readStored, saveState } from '../state';
import { purgeSome } from './purge';
import { Writer } from './writer';

const SERIALIZATION_FAILURE = '40001';
/** For one statement in DuckDB. Postgres frees the lock of a server that is silent for a little longer. */
const STATEMENT_SECONDS = 100;

export interface Target {
  pool: Sql;
  resources: Resources;
  appId: number;
  share: number;
  /** When the server will stop waiting for the work, in Unix milliseconds. */
  stopsAt: () => number;
}

/** `busy` means that another server has the app just now. */
export type Progress = 'done' | 'more' | 'busy';

/**
 * Runs `work` in one transaction under the app's lock. One snapshot of the database serves all of it, and each holder
 * changes the locked row, so one that began too early cannot lock it. A deleted app's data is purged instead.
 */
export async function withWriter(
  { pool, resources, appId, share, stopsAt }: Target,
  work: (writer: Writer) => Promise<boolean>,
): Promise<{ progress: Progress; writer?: Writer }> {
  const deadline = (): number => Math.min(Date.now() + STATEMENT_SECONDS * 1000, stopsAt());
  async function underLock(sql: Query): ReturnType<typeof withWriter> {
    const lock = await takeLock(sql, appId);
    if (lock !== 'taken') return { progress: lock };
    const [app] = await sql<Writer['app'][]>`
      select id, timezone, retention_days as "retentionDays" from apps where id = ${appId}`;
    if (!app) return { progress: (await purgeSome(sql, appId)) ? 'done' : 'more' };

    return inSession(resources, sql, deadline, async (session) => {
      const writer = new Writer(session, app, required(await readStored(sql, appId), 'a state'), share);
      const isDone = await work(writer);
      await saveState(sql, appId, writer.state);
      session.keepOnly(appId, writer.parts);
      return { progress: isDone ? 'done' : 'more', writer };
    });
  }
  try {
    return await retrying(() =>
      inTransaction(pool, underLock, {
        snapshot: 'read write',
        idleSeconds: 1.2 * STATEMENT_SECONDS,
        freshPlans: true,
      }),
    );
  } catch (error) {
    if (errorCode(error) === SERIALIZATION_FAILURE) return { progress: 'busy' };
    throw error;
  }
}

/** The lock is a write, since Citus lets a shard move from under a transaction that has only read it. */
async function takeLock(sql: Query, appId: number): Promise<'taken' | 'busy' | 'done'> {
  const own = sql`select epoch from storage_states where app_id = ${appId}`;
  const locked = await sql`
    update storage_states set epoch = epoch where app_id = ${appId} and exists (${own} for update skip locked) returning epoch`;
  if (locked.length > 0) return 'taken';
  if ((await sql`${own}`).length > 0) return 'busy';
  // The app is purged. A late note of its deletion would otherwise be polled for ever.
  await sql`delete from event_queue where app_id = ${appId}`;
  return 'done';
}
