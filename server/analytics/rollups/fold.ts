import type { Sql } from 'postgres';
import { errorCode, type Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { applyWork } from './apply-work';
import { compactIdle } from './compaction';
import { deleteBatch } from './deletion';
import { type FoldState, lockFoldState, rebuildDue, saveFoldState } from './fold-state';
import { openDayIn } from './horizon';
import { purgeSome } from './purge';
import { takeWork } from './queue';
import { rebuildSome } from './rebuild';
import { expireSome } from './retention';
import { LAYOUT } from './streams';

const EVENTS_A_ROUND = 20_000;
const SERIALIZATION_FAILURE = '40001';
/** How long Postgres and a fold wait for each other, before the round is given up and its lock is free. */
export const FOLD_TIMEOUT_SECONDS = 120;

/** `busy` means that another server has the app just now. */
export type Progress = 'done' | 'more' | 'busy';

/** One round of folding for one app: the queue, and the next part of a rebuild or of retention if one is due. */
export function fold(pool: Sql, appId: number): Promise<Progress> {
  return withFoldLock(pool, appId, async (sql, state) => {
    const taken = await takeWork(sql, appId, EVENTS_A_ROUND);
    const { events, erasures, deletions } = taken;
    const rebuild =
      deletions.length > 0 ? await deleteBatch(sql, appId, state, deletions) : rebuildDue(state);
    if (rebuild) {
      const hasMore = await rebuildSome(sql, appId, state, rebuild, taken);
      await saveFoldState(sql, appId, state);
      return hasMore ? 'more' : 'done';
    }

    const queued = events.length + erasures.length > 0;
    const dayOf = openDayIn(state.timezone, state.horizon);
    const work = { events, erasures, dayOf, isCounted: () => true, joinsHistory: () => true };
    const hasQueuedMore = queued && (await applyWork(sql, appId, state, work, () => state.generation));
    const drained = taken.drained && !hasQueuedMore;
    const expired = drained && (await expireSome(sql, appId, state));
    if (queued || expired || deletions.length > 0) await saveFoldState(sql, appId, state);
    return drained && !state.sweep ? 'done' : 'more';
  });
}

/** One round of merging the partitions that have been quiet for so long. */
export function compact(pool: Sql, appId: number, quietSeconds: number): Promise<Progress> {
  return withFoldLock(pool, appId, async (sql, state) => {
    if (rebuildDue(state)) return 'done';
    const result = await compactIdle(
      sql,
      { appId, generation: state.generation },
      quietSeconds,
      state.erased,
    );
    await sql`update fold_states set folded_at = case when ${result !== 'done'}::bool then folded_at end where app_id = ${appId}`;
    return result === 'more' ? 'more' : 'done';
  });
}

/**
 * One snapshot of the database serves the whole round, so a rebuild sees each event either stored and
 * queued, or not at all. Every round updates the state row, so one that began too early fails to lock it.
 */
async function withFoldLock(
  pool: Sql,
  appId: number,
  round: (sql: Query, state: FoldState) => Promise<Progress>,
): Promise<Progress> {
  try {
    return await inTransaction(
      pool,
      async (sql) => {
        const state = await lockFoldState(sql, appId);
        if (state === 'busy') return 'busy';
        if (state === 'purged') {
          // A late note of the deletion would otherwise be polled for ever.
          await sql`delete from fold_queue where app_id = ${appId} and size = 0`;
          return 'done';
        }
        if (state === 'deleted') return purgeSome(sql, appId);
        // During an upgrade, an old server leaves alone what a new one has begun.
        return (state.rebuild ?? state).layout > LAYOUT ? 'done' : round(sql, state);
      },
      { snapshot: 'read write', idleSeconds: FOLD_TIMEOUT_SECONDS },
    );
  } catch (error) {
    if (errorCode(error) === SERIALIZATION_FAILURE) return 'busy';
    throw error;
  }
}
