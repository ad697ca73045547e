import type { Query } from '../connect';
import { isDistributed } from './distribute';

/** This database's size on the workers together. 0 on plain Postgres, and null unless all of them answer. */
export async function sizeOnWorkers(sql: Query): Promise<number | null> {
  if (!(await isDistributed(sql))) return 0;
  const sizes = await sql<{ success: boolean; result: string }[]>`
    select success, result from run_command_on_workers('select pg_database_size(current_database())')`;
  return sizes.every(({ success }) => success)
    ? sizes.reduce((sum, { result }) => sum + Number(result), 0)
    : null;
}
