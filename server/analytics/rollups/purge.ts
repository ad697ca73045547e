import { SHARDED_TABLES } from '@/db/citus/distribute';
import type { Query } from '@/db/connect';

/** What numbers rows goes after them. The state row goes last of all, since it is how the rest is found again. */
const PURGED_TABLES = SHARDED_TABLES.filter((table) => table !== 'fold_states').reverse();

const ROWS_A_ROUND = 10_000;

/** Deletes one batch of a deleted app's data. */
export async function purgeSome(sql: Query, appId: number): Promise<'done' | 'more'> {
  for (const table of PURGED_TABLES) {
    const { count } = await sql`
      delete from ${sql(table)} where app_id = ${appId}
        and ctid = any(array(select ctid from ${sql(table)} where app_id = ${appId} limit ${ROWS_A_ROUND}))`;
    if (count === 0) continue;
    await sql`update fold_states set folded_at = now() where app_id = ${appId}`;
    return 'more';
  }
  // Another server may still commit events that were under way, so the app is watched a little longer.
  await sql`update fold_states set folded_at = now() where app_id = ${appId} and folded_at is null`;
  await sql`delete from fold_states where app_id = ${appId} and folded_at < now() - interval '1 minute'`;
  return 'done';
}
