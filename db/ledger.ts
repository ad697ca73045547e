// Which migrations a database has had. Release 0.1.0 kept that in Drizzle's ledger, which other apps write to as well.
import type { MigrationMeta } from 'drizzle-orm/migrator';
import type { Query } from './connect';

export const LEDGER = 'tessera_migrations';

/** By Tessera's own ledger, which every database has once this version has started on it. */
export async function recordedVersion(sql: Query): Promise<number> {
  const [row] = await sql<{ count: number }[]>`select count(*)::int from tessera_migrations`;
  return row?.count ?? 0;
}

/** How many migrations the database has had. */
export async function schemaVersion(sql: Query, known: MigrationMeta[]): Promise<number> {
  return (await hasLedger(sql)) ? recordedVersion(sql) : releasedVersion(sql, known);
}

/** Makes the ledger unless it is there, with the migrations that the database has had. */
export async function openLedger(sql: Query, applied: MigrationMeta[]): Promise<void> {
  if (await hasLedger(sql)) return;
  await sql`
    create table tessera_migrations
    (version int primary key, hash text not null, applied_at timestamptz not null default now())`;
  for (const migration of applied) await record(sql, migration);
  if (applied.length === 0) return;
  // Drizzle skips any migration that is older than its ledger's latest row, so ours must not be that row.
  await sql`
    update drizzle.__drizzle_migrations set created_at = 0
    where hash = any(${applied.map(({ hash }) => hash)}::text[])`;
  // Release 0.1.0 counts these rows. With one more, it knows that a newer Tessera has taken over.
  await sql`insert into drizzle.__drizzle_migrations (hash, created_at) values (${`see ${LEDGER}`}, 0)`;
}

export async function record(sql: Query, { hash }: MigrationMeta): Promise<void> {
  await sql`insert into tessera_migrations (version, hash) select count(*) + 1, ${hash} from tessera_migrations`;
}

async function hasLedger(sql: Query): Promise<boolean> {
  return (await sql`select where to_regclass(${LEDGER}) is not null`).length > 0;
}

async function releasedVersion(sql: Query, known: MigrationMeta[]): Promise<number> {
  // That release could only live in `public`. From any other schema, its ledger is somebody else's.
  const tables = await sql`
    select from pg_tables where (schemaname, tablename) = ('drizzle', '__drizzle_migrations')
      or (schemaname, tablename) = ('public', 'fold_queue') and current_schema() = 'public'`;
  if (tables.length < 2) return 0;
  const rows = await sql<{ hash: string; millis: number | null }[]>`
    select hash, created_at::float8 as millis from drizzle.__drizzle_migrations`;
  // A checkout with other line endings has other hashes.
  const missing = known.findIndex(
    ({ hash, folderMillis }) => !rows.some((row) => row.hash === hash || row.millis === folderMillis),
  );
  return missing < 0 ? known.length : missing;
}
