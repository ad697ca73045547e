import { SHARDED_TABLES } from '@/db/citus/distribute';
import type { Query } from '@/db/connect';
import { MINUTE } from '@/server/platform/time/days';

/** The state goes last, since it is how the rest is found again. */
const PURGED_TABLES = SHARDED_TABLES.filter((table) => table !== 'storage_states');
/** Their rows can be megabytes. */
const LARGE_ROWS = ['parts', 'old_segments'];

/** Deletes one batch of an app's rows from the first of these tables that has any. Says whether none had. */
export async function deleteSome(sql: Query, appId: number, tables: readonly string[]): Promise<boolean> {
  for (const table of tables) {
    const limit = LARGE_ROWS.includes(table) ? 50 : 20_000;
    const { count } = await sql`
      delete from ${sql(table)} where app_id = ${appId}
        and ctid = any(array(select ctid from ${sql(table)} where app_id = ${appId} limit ${limit}))`;
    if (count > 0) return false;
  }
  return true;
}

/** Deletes one batch of a deleted app's data, and says whether that was all. */
export async function purgeSome(sql: Query, appId: number): Promise<boolean> {
  if (!(await deleteSome(sql, appId, PURGED_TABLES))) {
    await sql`update storage_states set changed_at = now(), tidy_at = 0 where app_id = ${appId}`;
    return false;
  }
  // Another server may still commit events that were under way, so the app is watched a little longer.
  await sql`delete from storage_states where app_id = ${appId} and changed_at < now() - interval '1 minute'`;
  await sql`update storage_states set tidy_at = ${Date.now() + MINUTE}, rebuild = false, removals = '[]', conversion = null where app_id = ${appId}`;
  return true;
}
