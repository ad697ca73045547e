import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import { readPlacements } from '../citus/workers';
import type { Query } from '../connect';
import { schemaVersion } from '../ledger';
import { inLongTransaction, type Supervision } from '../long-transaction';
import { refuseNewer } from '../migrate';
import { enterSchema, quote, tablesOf } from '../namespace';
import { PreconditionError } from '../precondition-error';
import { listSequences, listTables } from './catalogue';
import { END_OF_TABLE, FORMAT, type Header, type Summary } from './format';

/** Writes Tessera's tables as of one moment; on Citus, one moment for each node. It changes nothing, and migrates nothing. */
export async function backUp(
  url: string,
  migrationsFolder: string,
  output: Writable,
  supervision?: Supervision,
): Promise<Summary> {
  const migrations = readMigrationFiles({ migrationsFolder });
  const read = <T>(work: (sql: Query) => Promise<T>): Promise<T> =>
    inLongTransaction(url, 'read', work, supervision);
  const before = await read(readPlacements);
  const summary = await read((sql) => writeSnapshot(sql, migrations, output));
  // As of its new worker's moment, a shard that moved there since is empty.
  if ((await read(readPlacements)) !== before)
    throw new PreconditionError(
      'Shards moved during the backup, so it was given up. Try again once the rebalance is done.',
    );
  return summary;
}

async function writeSnapshot(sql: Query, migrations: MigrationMeta[], output: Writable): Promise<Summary> {
  await enterSchema(sql, migrations);
  const version = await schemaVersion(sql, migrations);
  if (version === 0) {
    throw new PreconditionError(
      'This database holds nothing of Tessera. Check DATABASE_URL and TESSERA_DATA_DIR.',
    );
  }
  refuseNewer('database', version, migrations.length);
  // A policy that hides rows then fails the backup, instead of thinning it.
  await sql`set local row_security = off`;

  const own = tablesOf(migrations.slice(0, version));
  // Holds off a migration, and no other writer. On Citus it also fixes each worker's moment.
  await sql.unsafe(`lock ${own.map(quote).join()} in access share mode`);
  const present = await listTables(sql);
  const tables = present.filter(({ name }) => own.includes(name));
  const replaced = own.find((name) => !tables.some((table) => table.name === name));
  if (replaced)
    throw new PreconditionError(
      `${replaced} is no longer a plain table. Back this database up with pg_dump.`,
    );

  const header: Header = {
    format: FORMAT,
    schemaVersion: version,
    createdAt: new Date().toISOString(),
    tables,
    sequences: (await listSequences(sql, own)).flatMap(({ name, value }) => (value ? { name, value } : [])),
  };
  await pipeline(contents(sql, header), createGzip({ level: constants.Z_BEST_SPEED }), output);
  return { ...header, leftOut: present.flatMap(({ name }) => (own.includes(name) ? [] : name)) };
}

async function* contents(sql: Query, header: Header): AsyncGenerator<string | Buffer> {
  yield `${JSON.stringify(header)}\n`;
  for (const { name, columns } of header.tables) {
    // Citus streams a table, but would first gather the rows of a SELECT on the coordinator.
    yield* await sql.unsafe(`copy ${quote(name)} (${columns.map(quote).join()}) to stdout`).readable();
    yield END_OF_TABLE;
  }
}
