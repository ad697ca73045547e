import type { PendingQuery, Row, Sql } from 'postgres';
import { limitLockWaitOnWorkers } from './citus/workers';
import type { Query } from './connect';
import { poolerSettingsOf } from './pooler';
import { applySettings, type TransactionOptions, transactionSettings } from './transaction';

export type Statement = PendingQuery<readonly Row[]>;

export interface Pipeline {
  /** Makes the statements. */
  sql: Query;
  /** Sends them in one round trip. */
  send: Sql['batch'];
}

/**
 * As `inTransaction`, but `begin` travels with the first statements, and `commit` with those that `work` returns.
 */
export async function inPipeline(
  pool: Sql,
  work: (pipeline: Pipeline) => Promise<Statement[]>,
  options: Omit<TransactionOptions, 'snapshot'> = {},
): Promise<void> {
  const sql = await pool.reserve();
  const settings = { ...poolerSettingsOf(pool), ...transactionSettings(options) };
  const opening: Statement[] = [sql`begin`, applySettings(sql, settings)];
  if (options.lockSeconds) opening.push(...limitLockWaitOnWorkers(sql, options.lockSeconds));
  const send = (async (statements: Statement[]) => {
    const first = opening.splice(0);
    return (await sql.batch([...first, ...statements])).slice(first.length);
  }) as Sql['batch'];
  try {
    await send([...(await work({ sql, send })), sql`commit`]);
  } catch (error) {
    // If this fails too, the driver closes the connection instead of lending it again.
    await sql`rollback`.catch(() => undefined);
    throw error;
  } finally {
    sql.release();
  }
}
