import { connect, errorCode } from '@/db/connect';
import { useEmbeddedPostgres } from '@/db/embedded';
import { migrate } from '@/db/migrate';
import { Ingest } from '../ingest/ingest';
import { RateLimit } from '../ingest/rate-limit';
import { Senders } from '../ingest/senders';
import { Journal } from '../live/journal';
import { ReportPool } from '../reports/report-pool';
import { Folder } from '../rollups/folder';
import { openDataDir, storedSecret } from './data-dir';
import { logError } from './log';
import { migrationsFolder } from './paths';
import type { Services } from './services';
import type { Settings } from './settings';
import { Vault } from './vault';

export interface OpenServices extends Services {
  close(): Promise<void>;
}

/** Brings up the database, migrated, and everything that stands on it. */
export async function openServices(settings: Settings): Promise<OpenServices> {
  const vault = new Vault(settings.secret ?? storedSecret(openDataDir(settings.dataDir)));
  const postgres = settings.databaseUrl
    ? { url: settings.databaseUrl, release: () => Promise.resolve() }
    : await useEmbeddedPostgres(openDataDir(settings.dataDir), (error) =>
        logError(error, 'Embedded Postgres'),
      );
  try {
    await migrate(postgres.url, migrationsFolder);
  } catch (error) {
    await postgres.release();
    throw unusable(postgres.url, error);
  }

  const connection = connect(postgres.url, 12, settings.querySeconds);
  const folder = new Folder(connection.sql, postgres.url);
  const reports = new ReportPool(connection.sql, postgres.url, settings.reportSeconds);
  const journal = new Journal(connection.sql);
  return {
    ...connection,
    journal,
    settings,
    vault,
    folder,
    reports,
    senders: new Senders(connection, vault),
    addressLimit: new RateLimit(settings.addressLimit, 'address'),
    ingest: new Ingest(connection.sql, journal, (appId) => folder.wake(appId)),
    async close() {
      await Promise.all([folder.stop(), reports.stop()]);
      await connection.sql.end({ timeout: 5 });
      await postgres.release();
    },
  };
}

function unusable(url: string, error: unknown): Error {
  const { host = '', pathname = '' } = URL.parse(url) ?? {};
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const reason = (cause instanceof Error && cause.message) || errorCode(error);
  return new Error(
    `Cannot use the database at ${host}${pathname} (${reason}). Check that it runs, and DATABASE_URL.`,
  );
}
