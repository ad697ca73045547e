import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import postgres from 'postgres';
import { type EmbeddedPostgres, useEmbeddedPostgres } from '@/db/embedded';
import { openDataDir } from '@/server/runtime/data-dir';

// Far from UTC and from the server's zone, so that code which leans on either gives wrong days.
const DATABASE_ZONE = 'Pacific/Chatham';

/** The Postgres that a test run uses. Nothing else knows where it comes from. */
export async function openPostgres(): Promise<EmbeddedPostgres> {
  const dataDir = openDataDir(mkdtempSync(join(tmpdir(), 'tessera-test-')));
  const embedded = await useEmbeddedPostgres(dataDir, console.error);
  return {
    url: embedded.url,
    async release() {
      await embedded.release();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

/** Makes an empty database in that Postgres, and returns its URL. */
export async function createDatabase(postgresUrl: string): Promise<string> {
  const name = `test_${randomBytes(6).toString('hex')}`;
  await withSql(postgresUrl, async (sql) => {
    await sql.unsafe(`create database ${name}`);
    await sql.unsafe(`alter database ${name} set timezone = '${DATABASE_ZONE}'`);
  });
  const url = new URL(postgresUrl);
  url.pathname = name;
  return url.href;
}

/** Runs `work` on a connection of its own. */
export async function withSql<T>(url: string, work: (sql: postgres.Sql) => Promise<T>): Promise<T> {
  const sql = postgres(url, { max: 1, onnotice: () => undefined });
  try {
    return await work(sql);
  } finally {
    await sql.end();
  }
}
