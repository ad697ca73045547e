import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '@/db/connect';
import { useEmbeddedPostgres } from '@/db/embedded';
import { tuneUrl } from '@/db/session';
import { openDataDir } from './data-dir';
import { logError } from './log';
import type { Settings } from './settings';

export interface OpenDatabase {
  /** With the parameters that every connection needs. */
  url: string;
  /** Where the embedded Postgres keeps its files. */
  dataDir?: string;
  close(): Promise<void>;
}

/** The operator's Postgres or the embedded one, as it is: reachable, but not migrated. */
export async function openDatabase({
  databaseUrl,
  dataDir,
}: Pick<Settings, 'databaseUrl' | 'dataDir'>): Promise<OpenDatabase> {
  const database = databaseUrl
    ? { url: databaseUrl, close: () => Promise.resolve() }
    : await openEmbedded(openDataDir(dataDir));
  try {
    return { ...database, url: await tuneUrl(database.url) };
  } catch (error) {
    await database.close();
    throw unusable(database.url, error);
  }
}

/** An empty embedded Postgres in the temporary folder, which is deleted when it closes. */
export async function openScratchDatabase(): Promise<OpenDatabase> {
  const dataDir = mkdtempSync(join(tmpdir(), 'tessera-scratch-'));
  const remove = (): void => rmSync(dataDir, { recursive: true, force: true });
  try {
    const database = await openDatabase({ databaseUrl: undefined, dataDir });
    return { ...database, close: () => database.close().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}

async function openEmbedded(dataDir: string): Promise<OpenDatabase> {
  const embedded = await useEmbeddedPostgres(dataDir, (error) => logError(error, 'Embedded Postgres'));
  return { url: embedded.url, dataDir, close: () => embedded.release() };
}

/** Names the database, without its password. */
export function unusable(url: string, error: unknown): Error {
  const { host = '', pathname = '' } = URL.parse(url) ?? {};
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const reason = (cause instanceof Error && cause.message) || errorCode(error);
  const advice = reason?.includes('unsupported startup parameter')
    ? 'A pooler refuses that in DATABASE_URL. Set it with ALTER ROLE instead.'
    : 'Check that it runs, and DATABASE_URL.';
  return new Error(`Cannot use the database at ${host}${pathname} (${reason}). ${advice}`);
}
