import { chromium, expect as expectOf } from '@playwright/test';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { installBrowser, systemChromium } from '../../scripts/browser.js';
import { buildDashboard } from '../../scripts/prepare.js';
import { runCli, startServer } from '../support';
import { openProvider } from '../support/oidc-provider';
import { nginxBefore } from './nginx';

const [email, password] = ['owner@example.com', 'a long password'];

let browser: Awaited<ReturnType<typeof chromium.launch>>;

beforeAll(async () => {
  await buildDashboard();
  await installBrowser();
  browser = await chromium.launch({
    executablePath: systemChromium(),
    args: ['--disable-background-networking'],
  });
}, 600_000);
afterAll(() => browser.close());

test.each([
  ['drops the port', 'Host $host'],
  ['names its upstream, and says that it ends TLS', 'Host $proxy_host'],
  ['drops the port from X-Forwarded-Host', 'Host $http_host; proxy_set_header X-Forwarded-Host $host'],
])('behind an nginx that %s, actions work from the site and from no other', async (name, header) => {
  const provider = await openProvider();
  onTestFinished(() => void provider.close());
  // The provider sends people back to this port, so nginx takes it.
  const { PORT: port, ...oidc } = provider.env;
  const url = `http://127.0.0.1:${port}`;
  const server = await startServer({
    ...oidc,
    TESSERA_URL: url,
    TESSERA_ROLES: undefined,
    NODE_ENV: 'production',
  });
  onTestFinished(async () => void (await server.stop()));
  await runCli(['setup', '--email', email, '--password', password, '--team', 'A', '--app', 'B'], server.env);
  const scheme = name.includes('TLS') ? 'https' : 'http';
  await nginxBefore([server, server], {
    port: Number(port),
    alter: (sample) => sample.replace('Host $http_host', header).replace('$scheme', scheme),
  });

  const page = await browser.newPage();
  await page.goto(`${url}/sign-in?next=/new`);
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expectOf(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  const action = page.waitForRequest((request) => 'next-action' in request.headers());
  provider.nextLogin({ email, email_verified: true });
  await page.getByRole('button', { name: 'Continue with Acme ID' }).click();
  await page.waitForURL(/\/apps\//);
  expect(server.output()).not.toMatch(/"level":[45]0/);

  const sent = await action;
  const beginsSignIn = async (origin: string) => {
    const { headers } = await fetch(sent.url(), {
      method: 'POST',
      headers: { ...sent.headers(), origin },
      body: sent.postData(),
    });
    return headers.getSetCookie().some((cookie) => cookie.includes('authjs.state='));
  };
  expect(await beginsSignIn(url)).toBe(true);
  const others = ['https://elsewhere.example', 'http://127.0.0.1:1', 'null'];
  // The very host that nginx passes on.
  if (header === 'Host $host') others.push('http://127.0.0.1');
  for (const origin of others) expect(await beginsSignIn(origin), origin).toBe(false);
});
