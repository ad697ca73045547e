import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resolveAddress } from '@/db/address';
import { codedError, errorCode, isDatabaseAway } from '@/db/connect';
import { useEmbeddedPostgres } from '@/db/embedded';
import { tuneUrl } from '@/db/session';
import { openDataDir } from './data-dir';
import { unusable } from './database-advice';
import { logError } from './log';
import { required } from './required';
import type { Settings } from './settings';

/** These say only that another attempt is the one to look at. */
const WRONG_WAY = /pg_hba|does not support SSL|SSL required/;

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
  // The driver reads this variable itself, and refuses libpq's default.
  if (process.env.PGTARGETSESSIONATTRS === 'any') delete process.env.PGTARGETSESSIONATTRS;
  if (!databaseUrl) return openEmbedded(openDataDir(dataDir));
  return { url: await reach(resolveAddress(databaseUrl, process.env).urls), close: () => Promise.resolve() };
}

/** Tunes the first URL that works. Every later connection of this process goes the same way. */
async function reach(urls: string[]): Promise<string> {
  const failures: { url: string; error: unknown }[] = [];
  for (const url of urls) {
    try {
      return await tuneUrl(url);
    } catch (error) {
      failures.push({ url, error });
      // A passing fault is no reason to do without TLS. PgBouncer gives every refusal the code 08P01.
      if (errorCode(error) === '28P01' || (isDatabaseAway(error) && errorCode(error) !== '08P01')) break;
    }
  }
  const telling = failures.find(({ error }) => !WRONG_WAY.test(codedError(error)?.message ?? ''));
  const { url, error } = required(telling ?? failures.at(-1), 'an address');
  throw unusable(url, error);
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
  const close = (): Promise<void> => embedded.release();
  try {
    return { url: await reach([embedded.url]), dataDir, close };
  } catch (error) {
    await close();
    throw error;
  }
}
