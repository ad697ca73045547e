import postgres, { type Sql } from 'postgres';
import { openServices } from '@/server/boot/open-services';
import type { Services } from '@/server/boot/services';
import { openDataDir } from '@/server/platform/data-dir';
import { type OpenDatabase, openDatabase } from '@/server/platform/open-database';
import { readSettings } from '@/server/platform/settings';
import { type Running, startServer } from './processes';

export interface SiteOptions {
  database?: string;
  dashboard: boolean;
}

/** One database, and the Tessera that serves it. */
export class Site {
  readonly env: Record<string, string> & { DATABASE_URL: string };
  readonly sql: Sql;
  private running?: Running;

  static async open(folder: string, { database, dashboard }: SiteOptions): Promise<Site> {
    const dataDir = openDataDir(folder);
    const settings = readSettings({ DATABASE_URL: database, TESSERA_DATA_DIR: dataDir });
    return new Site(dataDir, await openDatabase(settings), dashboard);
  }

  private constructor(
    readonly dataDir: string,
    private readonly database: OpenDatabase,
    private readonly hasDashboard: boolean,
  ) {
    this.env = { DATABASE_URL: database.url, TESSERA_DATA_DIR: dataDir, TESSERA_ADDRESS_LIMIT: '0' };
    // COPY gets more memory than Postgres's default, so that a sort stays off the disk.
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

  /** Starts it with these further settings, unless it runs. */
  async server(env: Record<string, string> = {}): Promise<Running> {
    if (this.running) return this.running;
    const roles = this.hasDashboard ? 'web,ingest,worker' : 'ingest,worker';
    this.running = await startServer(['dist/cli.js', 'start'], { ...this.env, TESSERA_ROLES: roles, ...env });
    // Serving a page turns on Next's promise hooks, which a real server pays for from then on.
    if (this.hasDashboard) await (await fetch(`${this.running.url}/sign-in`)).text();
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
