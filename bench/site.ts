import postgres, { type Sql } from 'postgres';
import { openServices } from '@/server/boot/open-services';
import type { Services } from '@/server/boot/services';
import { openDataDir } from '@/server/platform/data-dir';
import { type OpenDatabase, openDatabase } from '@/server/platform/open-database';
import { readSettings } from '@/server/platform/settings';
import { type Running, startServer } from './processes';

/** One database, and the Tessera that serves it. */
export class Site {
  readonly env: Record<string, string> & { DATABASE_URL: string };
  readonly sql: Sql;
  private running?: Running;

  static async open(folder: string, databaseUrl?: string): Promise<Site> {
    const dataDir = openDataDir(folder);
    const settings = readSettings({ DATABASE_URL: databaseUrl, TESSERA_DATA_DIR: dataDir });
    return new Site(dataDir, await openDatabase(settings));
  }

  private constructor(
    readonly dataDir: string,
    private readonly database: OpenDatabase,
  ) {
    this.env = { DATABASE_URL: database.url, TESSERA_DATA_DIR: dataDir, TESSERA_ADDRESS_LIMIT: '0' };
    // The baselines get more memory than Postgres's default, so that their sorts stay off the disk.
    this.sql = postgres(database.url, {
      max: 2,
      prepare: false,
      onnotice: () => undefined,
      connection: { work_mem: '512MB', TimeZone: 'UTC' },
    });
  }

  /** They are closed afterwards, so that they do none of the measured server's work. */
  async withServices<T>(work: (services: Services) => Promise<T>): Promise<T> {
    const services = await openServices(readSettings(this.env));
    return work(services).finally(() => services.close());
  }

  /** Starts it, unless it runs. */
  async server(): Promise<Running> {
    if (this.running) return this.running;
    this.running = await startServer(['dist/cli.js', 'start'], this.env);
    // Serving a page turns on Next's promise hooks, which a real server pays for from then on.
    await (await fetch(`${this.running.url}/sign-in`)).text();
    return this.running;
  }

  async stopServer(): Promise<void> {
    await this.running?.stop();
    this.running = undefined;
  }

  async close(): Promise<void> {
    await this.stopServer();
    await this.sql.end({ timeout: 5 });
    await this.database.close();
  }
}
