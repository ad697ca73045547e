import type { Sql } from 'postgres';
import type { Query } from './connect';

const IDLE_SECONDS = 15;

interface Options {
  /** For a table that goes from empty to long in seconds, where a plan kept from before would scan all of it. */
  freshPlans?: boolean;
}

/**
 * Postgres ends it if this server hangs midway, so that its locks cannot hold up the other servers.
 * Its commit waits for the disk, whatever the session's default.
 */
export async function inShortTransaction<T>(
  pool: Sql,
  work: (sql: Query) => Promise<T>,
  { freshPlans }: Options = {},
): Promise<T> {
  const { result } = await pool.begin(async (sql) => {
    await sql`
      select set_config('idle_in_transaction_session_timeout', ${`${IDLE_SECONDS}s`}, true),
        set_config('plan_cache_mode', ${freshPlans ? 'force_custom_plan' : 'auto'}, true),
        case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end`;
    return { result: await work(sql) };
  });
  return result;
}
