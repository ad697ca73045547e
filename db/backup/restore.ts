import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { requireCitus, shardTables } from '../citus/distribute';
import type { Query } from '../connect';
import { schemaVersion } from '../ledger';
import type { Supervision } from '../long-transaction';
import { applyMigrations, changeSchema, refuseNewer } from '../migrate';
import { quote, tablesOf } from '../namespace';
import { PreconditionError } from '../precondition-error';
import { listForeignKeys, listSequences, listTables, type Table } from './catalogue';
import { BackupReader, damaged, type Header, keepFields, type Summary } from './format';

/** Builds the backup's own schema, fills it and migrates it, in one transaction. */
export async function restore(
  url: string,
  migrationsFolder: string,
  input: Readable,
  { distribute, ...supervision }: Supervision & { distribute?: boolean } = {},
): Promise<Summary> {
  const unzipped = createGunzip({ chunkSize: 256 * 1024 });
  const reader = new BackupReader(unzipped[Symbol.asyncIterator]());
  // A failure destroys `unzipped`, and so reaches the reader.
  pipeline(input, unzipped, { signal: supervision.signal }).catch(() => undefined);
  try {
    const header = await reader.header();
    const migrations = readMigrationFiles({ migrationsFolder });
    refuseNewer('backup', header.schemaVersion, migrations.length);
    const applied = migrations.slice(0, header.schemaVersion);

    const work = async (sql: Query): Promise<Summary> => {
      if (distribute) await requireCitus(sql);
      if ((await schemaVersion(sql, migrations)) > 0) {
        throw new PreconditionError(
          'This database is not empty. Nothing was changed. Restore into a new DATABASE_URL or TESSERA_DATA_DIR, before the first start.',
        );
      }
      await applyMigrations(sql, applied);
      if (distribute) await shardTables(sql, tablesOf(applied));
      const leftOut = await fill(sql, tablesOf(applied), header, reader);
      await applyMigrations(sql, migrations);
      for (const name of tablesOf(migrations)) await sql.unsafe(`analyze ${quote(name)}`);
      return { ...header, leftOut };
    };
    return await changeSchema(url, migrations, work, supervision);
  } finally {
    unzipped.destroy();
  }
}

/** Returns the tables and columns that no migration made. Release 0.1.0 backed up whatever lay in its schema. */
async function fill(sql: Query, own: string[], header: Header, reader: BackupReader): Promise<string[]> {
  if (!own.every((name) => header.tables.some((table) => table.name === name))) throw damaged();
  const targets = (await listTables(sql)).filter(({ name }) => own.includes(name));
  // With the foreign keys away, tables may come in any order. Putting them back checks every row.
  const foreignKeys = await listForeignKeys(sql, own);
  for (const { table, name } of foreignKeys) {
    await sql.unsafe(`alter table ${quote(table)} drop constraint ${quote(name)}`);
  }
  const leftOut: string[] = [];
  for (const table of header.tables) {
    const target = targets.find(({ name }) => name === table.name);
    if (target) {
      leftOut.push(...(await load(sql, table, target, reader)));
    } else {
      leftOut.push(table.name);
      await reader.skipRows();
    }
  }
  await reader.finish();
  for (const { table, name, definition } of foreignKeys) {
    await sql.unsafe(`alter table ${quote(table)} add constraint ${quote(name)} ${definition}`);
  }
  for (const { name } of await listSequences(sql, own)) {
    const saved = header.sequences.find((sequence) => sequence.name === name);
    if (saved) await sql`select setval(${quote(name)}, ${saved.value})`;
  }
  return leftOut;
}

/** Returns the columns that `target` has no place for. */
async function load(
  sql: Query,
  { name, columns }: Table,
  target: Table,
  reader: BackupReader,
): Promise<string[]> {
  const isKept = columns.map((column) => target.columns.includes(column));
  const kept = columns.filter((_, index) => isKept[index]);
  // A migration may have put in rows, which the backup has too.
  await sql.unsafe(`truncate ${quote(name)}`);
  await pipeline(
    isKept.includes(false) ? keepFields(reader.rows(), isKept) : reader.rows(),
    await sql.unsafe(`copy ${quote(name)} (${kept.map(quote).join()}) from stdin`).writable(),
  );
  return columns.flatMap((column, index) => (isKept[index] ? [] : `${name}.${column}`));
}
