import { errorCode } from '@/db/connect';
import { useEmbeddedPostgres } from '@/db/embedded';
import { openDataDir } from './data-dir';
import { logError } from './log';
import type { Settings } from './settings';

export interface OpenDatabase {
  url: string;
  close(): Promise<void>;
}

/** The operator's Postgres or the embedded one, as it is: not migrated, and perhaps not reachable. */
export async function openDatabase({ databaseUrl, dataDir }: Settings): Promise<OpenDatabase> {
  if (databaseUrl) return { url: databaseUrl, close: () => Promise.resolve() };
  const embedded = await useEmbeddedPostgres(openDataDir(dataDir), (error) =>
    logError(error, 'Embedded Postgres'),
  );
  return { url: embedded.url, close: () => embedded.release() };
}

/** Names the database, without its password. */
export function unusable(url: string, error: unknown): Error {
  const { host = '', pathname = '' } = URL.parse(url) ?? {};
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const reason = (cause instanceof Error && cause.message) || errorCode(error);
  return new Error(
    `Cannot use the database at ${host}${pathname} (${reason}). Check that it runs, and DATABASE_URL.`,
  );
}
