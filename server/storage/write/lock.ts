import type { Sql } from 'postgres';
import { errorCode, type Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { inSession, retrying } from '../duckdb/in-session';
import type { Resources } from '../duckdb/session';
import { readStored, saveState } from '../state';
import type { Part } from '../tables';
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

export interface Outcome {
  progress: Progress;
  /** As the work left it. */
  writer?: Writer;
}

/**
 * Runs `work` in one transaction under the app's lock. One snapshot of the database serves all of it, and each holder
 * changes the locked row, so one that began too early cannot lock it. A deleted app's data is purged instead.
 */
export function withWriter(target: Target, work: (writer: Writer) => Promise<boolean>): Promise<Outcome> {
  const { appId } = target;
  return inOneSnapshot(target, async (sql) => {
    const lock = await takeLock(sql, appId);
    if (lock !== 'taken') return { progress: lock };
    const outcome = await writing(target, sql, async (writer) => {
      const isDone = await work(writer);
      await saveState(sql, appId, writer.state);
      writer.session.keepOnly(appId, writer.parts);
      return { progress: isDone ? 'done' : 'more', writer };
    });
    return outcome ?? { progress: (await purgeSome(sql, appId)) ? 'done' : 'more' };
  });
}

/**
 * As `withWriter`, for work that only replaces some parts by equal ones. It locks those alone, so that flushes go on
 * beside it. Whatever else would replace one of them meanwhile fails, and starts over.
 */
export function withParts(
  target: Target,
  choose: (writer: Writer) => Part[],
  replace: (writer: Writer, parts: Part[]) => Promise<void>,
): Promise<Outcome> {
  return inOneSnapshot(target, async (sql) => {
    const outcome = await writing(target, sql, async (writer) => {
      const parts = choose(writer);
      if (parts.length === 0) return { progress: 'done' };
      if (!(await lockParts(sql, target.appId, parts))) return { progress: 'busy' };
      await replace(writer, parts);
      return { progress: choose(writer).length > 0 ? 'more' : 'done' };
    });
    return outcome ?? { progress: 'done' };
  });
}

async function inOneSnapshot({ pool }: Target, work: (sql: Query) => Promise<Outcome>): Promise<Outcome> {
  try {
    return await retrying(() =>
      inTransaction(pool, work, {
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

/** Undefined if the app has been deleted. */
async function writing(
  { resources, appId, share, stopsAt }: Target,
  sql: Query,
  work: (writer: Writer) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  const [[app], stored] = await Promise.all([
    sql<
      Writer['app'][]
    >`select id, timezone, retention_days as "retentionDays" from apps where id = ${appId}`,
    readStored(sql, appId),
  ]);
  if (!app || !stored) return undefined;
  const deadline = (): number => Math.min(Date.now() + STATEMENT_SECONDS * 1000, stopsAt());
  return inSession(resources, sql, deadline, (session) => work(new Writer(session, app, stored, share)));
}

/** It never waits, so it can be part of no deadlock. */
async function lockParts(sql: Query, appId: number, parts: Part[]): Promise<boolean> {
  const { count } = await sql`
    update parts set epoch = epoch where app_id = ${appId} and id = any(array(
      select id from parts where app_id = ${appId} and id = any(${parts.map(({ id }) => id)}::uuid[]) for update skip locked
    ))`;
  return count === parts.length;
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
