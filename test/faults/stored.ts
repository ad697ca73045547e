// Reads all that is kept. Parts are compressed, so a search of their bytes would prove nothing.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { type Env, withSql } from '../support';
import { scratchFolder } from '../support/databases';
import { serverFor } from './load';

/** A server that shares no disk. `cache` is its place for the cache, and `spare` the one that it falls back on. */
export async function serverWithDisk(env: Env = {}) {
  const [cache, spare] = [scratchFolder(), scratchFolder()];
  return { ...(await serverFor({ TESSERA_CACHE_DIR: cache, TMPDIR: spare, ...env })), cache, spare };
}

/** Folders may go while this looks, and it then looks again. */
export function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    return existsSync(folder) ? filesIn(folder) : [];
  }
}

/** Every row of every part in the database, or of one app's. */
export async function storedRows(databaseUrl: string, appId?: string) {
  const parts = await withSql(
    databaseUrl,
    (sql) => sql`select data from parts ${appId ? sql`where app_id = ${appId}` : sql``}`,
  );
  return rowsOf(parts.map(({ data }) => data));
}

/** Every row of every file on a server's disk. It throws while one is being written or removed, so poll it. */
export function cachedRows({ cache, spare }: { cache: string; spare: string }) {
  return rowsOf([cache, spare].flatMap(filesIn).map((path) => readFileSync(path)));
}

async function rowsOf(files: Buffer[]) {
  if (files.length === 0) return [];
  const folder = scratchFolder();
  files.forEach((bytes, index) => writeFileSync(join(folder, `${index}.parquet`), bytes));
  const duckdb = await DuckDBInstance.create();
  const connection = await duckdb.connect();
  try {
    const result = await connection.runAndReadAll(
      `select json_merge_patch('{}', to_json(part))::varchar from read_parquet($1, union_by_name = true) as part`,
      [join(folder, '*.parquet')],
    );
    return result.getRows().map(([json]) => JSON.parse(String(json)));
  } finally {
    connection.closeSync();
    duckdb.closeSync();
  }
}
