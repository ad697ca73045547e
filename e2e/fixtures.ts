import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { AppClient } from '../test/support/client';
import { createDatabase, openPostgres } from '../test/support/database';
import { type Env, spawnCli, spawnServer, type TestServer } from '../test/support/processes';

type Start = (env?: Env) => Promise<TestServer>;

type SignedIn = Awaited<ReturnType<typeof setUp>>;

export const PASSWORD = 'a long password';

export async function setUp(server: TestServer, email = `${randomUUID()}@example.com`) {
  const { printed, exited } = spawnCli(
    ['setup', '--email', email, '--password', PASSWORD, '--team', 'Acme', '--app', 'Stocks', '--json'],
    server.env,
  );
  await exited;
  const client = new AppClient(server.url, JSON.parse(printed.stdout));
  return Object.assign(client, { email, home: `${server.url}/apps/${client.appId}` });
}

export async function signIn(page: Page, url: string, email: string, password = PASSWORD) {
  await page.goto(`${url}/sign-in`);
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
}

export const test = base.extend<
  { quietConsole: undefined; app: SignedIn },
  { start: Start; server: TestServer }
>({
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

  server: [async ({ start }, use) => use(await start()), { scope: 'worker' }],

  /** A new team's app in UTC, with the page signed in as its owner. */
  app: async ({ server, page }, use) => {
    const app = await setUp(server);
    await signIn(page, server.url, app.email);
    await page.waitForURL(app.home);
    await use(app);
  },

  /** Fails a test whose page logs an error, or asks another host for anything. */
  quietConsole: [
    async ({ page }, use) => {
      const problems: string[] = [];
      page.on('pageerror', (error) => problems.push(error.message));
      page.on('console', (message) => {
        // The browser logs each refusal and each request made offline, also those that a page shows as it should.
        if (
          message.type() === 'error' &&
          !/status of (422|403|409|429)|ERR_INTERNET_DISCONNECTED/.test(message.text())
        )
          problems.push(`${message.text()} ${message.location().url}`);
      });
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

export const headline = (page: Page, metric: string) => page.locator(`[data-metric=${metric}]`);

/** Each row of a card's table, as its cells' text. */
export async function expectRows(page: Page, title: string, rows: string[]) {
  const texts = async () =>
    (await card(page, title).locator('tbody tr').allInnerTexts()).map((text) =>
      text.replace(/\s+/g, ' ').trim(),
    );
  await expect.poll(texts).toEqual(rows);
}

/** No axe violation and no sideways scrolling: wide and light, then narrow and dark. */
export async function expectUsable(page: Page) {
  await expect(page.locator('[role=status][aria-label=Loading]')).toHaveCount(0);
  await expect(page.locator('[aria-busy=true]')).toHaveCount(0);
  for (const [width, colorScheme] of [
    [390, 'dark'],
    [1280, 'light'],
  ] as const) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await expect
      .poll(() => page.evaluate(() => document.documentElement.scrollWidth - innerWidth))
      .toBeLessThanOrEqual(0);
    // No page has a frame, so axe need not open a second page to merge results, nor describe what passed.
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .analyze();
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`)),
    ).toEqual([]);
  }
}
