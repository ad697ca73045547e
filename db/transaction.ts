import type { Sql, TransactionSql } from 'postgres';

const IDLE_SECONDS = 15;

/** Each lasts until the transaction ends. What is not given stays as the operator set it. */
export interface TransactionOptions {
  /** One snapshot serves all its statements. */
  snapshot?: 'read only' | 'read write';
  /** Postgres ends it if this server hangs for so long midway, so that its locks cannot hold up the others. */
  idleSeconds?: number;
  statementSeconds?: number;
  lockSeconds?: number;
  /** For a table that goes from empty to long in seconds, where a plan kept from before would scan all of it. */
  freshPlans?: boolean;
}

/** Its commit waits for the disk, whatever the session's default. */
export async function inTransaction<T>(
  pool: Sql,
  work: (sql: TransactionSql) => Promise<T>,
  {
    snapshot,
    idleSeconds = IDLE_SECONDS,
    statementSeconds,
    lockSeconds,
    freshPlans,
  }: TransactionOptions = {},
): Promise<T> {
  const settings = Object.entries({
    idle_in_transaction_session_timeout: `${idleSeconds}s`,
    statement_timeout: statementSeconds && `${statementSeconds}s`,
    lock_timeout: lockSeconds && `${lockSeconds}s`,
    plan_cache_mode: freshPlans && 'force_custom_plan',
  }).flatMap(([name, value]) => (value ? [pool`set_config(${name}, ${value}, true)`] : []));

  const mode = snapshot ? `isolation level repeatable read ${snapshot}` : '';
  // In an object, since the driver would take an array for queries to run.
  const outcome = await pool.begin(mode, async (sql) => {
    await sql`
      select ${sql`,`.join(settings)},
        case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end`;
    return { result: await work(sql) };
  });
  return outcome.result;
}
