import postgres from 'postgres';

/** Runs `work` on a connection of its own. */
export async function withSql<T>(url: string, work: (sql: postgres.Sql) => Promise<T>): Promise<T> {
  const sql = postgres(url, { max: 1, onnotice: () => undefined });
  try {
    return await work(sql);
  } finally {
    await sql.end();
  }
}

/** Another database of the same Postgres. */
export function withName(postgresUrl: string, name: string): string {
  return Object.assign(new URL(postgresUrl), { pathname: name }).href;
}

/** Rows and index entries of the table that this connection has read. */
export async function countReads(sql: postgres.Sql, table: string): Promise<number> {
  await sql`select pg_stat_force_next_flush()`;
  const [{ reads }] = await sql`
    select (select seq_tup_read from pg_stat_user_tables where relname = ${table})::int
      + (select sum(idx_tup_read) from pg_stat_user_indexes where relname = ${table})::int as reads`;
  return reads;
}
