import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type EmbeddedPostgres, useEmbeddedPostgres } from '@/db/embedded';
import { distribute } from '@/db/migrate';
import { openDataDir } from '@/server/platform/data-dir';
import { migrationsFolder } from '@/server/platform/paths';
import { clusterUrl, DATABASE_PREFIX, formCluster, nodesOf, openCluster } from './cluster';
import { withName, withSql } from './sql';

// Far from UTC and from the server's zone, so that code which leans on either gives wrong days.
const DATABASE_ZONE = 'Pacific/Chatham';

/** The Postgres that a test run uses. Nothing else knows where it comes from. */
export async function openPostgres(): Promise<EmbeddedPostgres> {
  if (clusterUrl) return openCluster(clusterUrl);
  const dataDir = openDataDir(mkdtempSync(join(tmpdir(), 'tessera-test-')));
  const embedded = await useEmbeddedPostgres(dataDir, console.error);
  // Nothing here must outlast the machine. Tests that crash Postgres start one of their own.
  await withSql(embedded.url, async (sql) => {
    await sql`alter system set fsync = off`;
    await sql`alter system set full_page_writes = off`;
    await sql`select pg_reload_conf()`;
  });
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
  const name = `${DATABASE_PREFIX}${randomBytes(6).toString('hex')}`;
  for (const node of clusterUrl ? await nodesOf(clusterUrl) : [postgresUrl]) {
    await withSql(node, async (sql) => {
      await sql.unsafe(`create database ${name}`);
      await sql.unsafe(`alter database ${name} set timezone = '${DATABASE_ZONE}'`);
    });
  }
  if (clusterUrl) await formCluster(clusterUrl, name);
  return withName(postgresUrl, name);
}

/** As `createDatabase`, but on a cluster it is sharded too. */
export async function createServerDatabase(postgresUrl: string): Promise<string> {
  const url = await createDatabase(postgresUrl);
  if (clusterUrl) await distribute(url, migrationsFolder);
  return url;
}
