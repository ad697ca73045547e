import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import { requireCitus, isDistributed, shardTables } from './citus/distribute';
import { errorCode, type Query } from './connect';
import { openLedger, record, schemaVersion } from './ledger';
import { inLongTransaction, type Supervision } from './long-transaction';
import { mergeEnumValues } from './merge-enum-values';
import { requireFreeNames, enterSchema, OWN_SCHEMA_ADVICE, quote, tablesOf } from './namespace';
import { PreconditionError } from './precondition-error';
import { checkRequirements, readServerFacts } from './requirements';

const MIGRATION_LOCK = 0x7e55e7a;
const DEADLOCK = '40P01';
/** Of an index, a type or a function. */
const NAME_TAKEN = ['42P07', '42710', '42723'];

/** Applies what is missing, all or nothing. Servers that start together take turns. */
export function migrate(url: string, migrationsFolder: string, supervision?: Supervision): Promise<void> {
  const migrations = readMigrationFiles({ migrationsFolder });
  return retryingDeadlocks(() =>
    changeSchema(url, migrations, (sql) => applyMigrations(sql, migrations), supervision),
  );
}

/** Migrates and shards, all or nothing. Returns the tables that were not sharded before. */
export function distribute(
  url: string,
  migrationsFolder: string,
  supervision?: Supervision,
): Promise<string[]> {
  const migrations = readMigrationFiles({ migrationsFolder });
  const work = async (sql: Query): Promise<string[]> => {
    await requireCitus(sql);
    await applyMigrations(sql, migrations);
    return shardTables(sql, tablesOf(migrations));
  };
  return retryingDeadlocks(() => changeSchema(url, migrations, work, supervision));
}

/** Running servers lock the tables in other orders. */
async function retryingDeadlocks<T>(attempt: () => Promise<T>, tries = 5): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (errorCode(error) === DEADLOCK && tries > 1) return retryingDeadlocks(attempt, tries - 1);
    throw error;
  }
}

/** Runs `work` in one transaction, in Tessera's schema, while no other Tessera changes that. */
export function changeSchema<T>(
  url: string,
  migrations: MigrationMeta[],
  work: (sql: Query) => Promise<T>,
  supervision?: Supervision,
): Promise<T> {
  const inTurn = async (sql: Query): Promise<T> => {
    checkRequirements(await readServerFacts(sql));
    await sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    await enterSchema(sql, migrations);
    return work(sql);
  };
  return inLongTransaction(url, 'write', inTurn, supervision);
}

export function refuseNewer(what: 'database' | 'backup', version: number, known: number): void {
  if (version <= known) return;
  throw new PreconditionError(
    `This ${what} is from a newer Tessera (schema ${version}, and this one knows ${known}). Nothing was changed. Upgrade Tessera.`,
  );
}

/** Drizzle's own migrator can neither stop at a version nor join a restore's transaction. */
export async function applyMigrations(sql: Query, migrations: MigrationMeta[]): Promise<void> {
  const version = await schemaVersion(sql, migrations);
  refuseNewer('database', version, migrations.length);
  const [applied, pending] = [migrations.slice(0, version), migrations.slice(version)];
  const present = tablesOf(applied);
  if (pending.length > 0)
    await requireFreeNames(
      sql,
      tablesOf(migrations).filter((name) => !present.includes(name)),
    );
  await openLedger(sql, applied);
  for (const [index, migration] of mergeEnumValues(pending).entries()) {
    await apply(sql, migration);
    // It may have brought a table that belongs on the shards, which the next one may join with those that are.
    if (await isDistributed(sql)) await shardTables(sql, tablesOf(migrations.slice(0, version + index + 1)));
  }
}

async function apply(sql: Query, migration: MigrationMeta): Promise<void> {
  const [{ schema }] = await sql<[{ schema: string }]>`select current_schema() as schema`;
  try {
    // Drizzle writes "public" before types and the targets of foreign keys, and no schema before anything else.
    for (const statement of migration.sql)
      await sql.unsafe(statement.replaceAll('"public".', () => `${quote(schema)}.`));
  } catch (error) {
    if (!(error instanceof Error && NAME_TAKEN.includes(errorCode(error) ?? ''))) throw error;
    throw new PreconditionError(
      `In the schema ${schema}, ${error.message}. Nothing was changed. ${OWN_SCHEMA_ADVICE}`,
    );
  }
  await record(sql, migration);
}
