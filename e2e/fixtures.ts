import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { createDatabase, openPostgres } from '../test/support/database';
import { type Env, spawnServer, type TestServer } from '../test/support/processes';

type Start = (env?: Env) => Promise<TestServer>;

export const test = base.extend<{ quietConsole: undefined }, { start: Start }>({
  /** Starts the production build on an empty database. */
  start: [
    async ({ browserName }, use) => {
      const postgres = await openPostgres();
      const dataDir = mkdtempSync(join(tmpdir(), `tessera-${browserName}-`));
      const servers: TestServer[] = [];
      await use(async (env) => {
        const server = await spawnServer({
          DATABASE_URL: await createDatabase(postgres.url),
          TESSERA_DATA_DIR: dataDir,
          TESSERA_ROLES: undefined,
          NODE_ENV: 'production',
          ...env,
        });
        servers.push(server);
        return server;
      });
      await Promise.all(servers.map((server) => server.stop()));
      await postgres.release();
      rmSync(dataDir, { recursive: true });
    },
    { scope: 'worker' },
  ],

  /** Fails a test whose page logs an error, or asks another host for anything. */
  quietConsole: [
    async ({ page }, use) => {
      const problems: string[] = [];
      page.on('pageerror', (error) => problems.push(error.message));
      page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
      page.on('request', (request) => {
        if (/^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url())) problems.push(request.url());
      });
      await use(undefined);
      expect(problems).toEqual([]);
    },
    { auto: true },
  ],
});

export { expect };

/** The card with this title. */
export const card = (page: Page, title: string) =>
  page.locator('section').filter({ has: page.getByRole('heading', { name: title, exact: true }) });

export const visit = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'Pages' }).getByRole('link', { name, exact: true }).click();
