import type { ISql, PendingQuery, Row, TransactionSql } from 'postgres';

const IDLE_SECONDS = 15;

/** A pool, or a transaction, in which a further one is a savepoint. */
export type Transactable = ISql & Pick<TransactionSql, 'begin'>;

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
  pool: Transactable,
  work: (sql: TransactionSql) => Promise<T>,
  { snapshot, ...options }: TransactionOptions = {},
): Promise<T> {
  const mode = snapshot ? `isolation level repeatable read ${snapshot}` : '';
  // In an object, since the driver would take an array for queries to run.
  const outcome = await pool.begin(mode, async (sql) => {
    await applySettings(sql, transactionSettings(options));
    return { result: await work(sql) };
  });
  return outcome.result;
}

export function transactionSettings({
  idleSeconds = IDLE_SECONDS,
  statementSeconds,
  lockSeconds,
  freshPlans,
}: TransactionOptions): Record<string, string> {
  return {
    idle_in_transaction_session_timeout: `${idleSeconds}s`,
    ...(statementSeconds && { statement_timeout: `${statementSeconds}s` }),
    ...(lockSeconds && { lock_timeout: `${lockSeconds}s` }),
    ...(freshPlans && { plan_cache_mode: 'force_custom_plan' }),
  };
}

export function applySettings(sql: ISql, settings: Record<string, string>): PendingQuery<readonly Row[]> {
  const calls = Object.entries(settings).map(([name, value]) => sql`set_config(${name}, ${value}, true)`);
  return sql`
    select ${sql`,`.join(calls)},
      case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end`;
}
