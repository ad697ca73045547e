import type { Page } from '@playwright/test';
import { withSql } from '../test/support/sql';
import { card, expect, expectUsable, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const inDialog = (page: Page, name: string) =>
  page.getByRole('dialog').getByRole('button', { name, exact: true });

test('a change made offline fails at once and never runs, and a deleted app says so', async ({
  page,
  app,
  context,
}) => {
  await app.update({ name: 'My  App' });
  await app.issueLink({ destination: 'myapp://a', kind: 'Stocks' });
  await page.goto(`${app.home}/settings`);
  const dialog = page.getByRole('dialog');
  const deleteAs = async (name: string) => {
    await page.getByLabel('to confirm').fill(name);
    await inDialog(page, 'Delete app').click();
  };
  await button(page, 'Delete app').click();
  await expect(dialog.getByRole('listitem')).toHaveText(['0 events from 0 devices', '1 link', '1 SDK key']);
  await deleteAs('My Apps');
  await expect(dialog.getByRole('alert')).toHaveText('That is not what it is called.');

  await context.setOffline(true);
  await deleteAs('My App');
  await expect(dialog.getByRole('alert')).toContainText('You are offline, so nothing was changed.');
  await inDialog(page, 'Close').click();
  const destinations = card(page, 'Destinations');
  await destinations.getByRole('button', { name: 'Turn on' }).click();
  await expect(destinations.getByRole('alert')).toContainText('You are offline');

  // Whatever had been queued would go out before this does.
  await context.setOffline(false);
  await page.getByLabel('Time zone').selectOption('Europe/Kyiv');
  await expect(page.getByText('Saving recounts 0 events')).toBeVisible();
  await button(page, 'Save').click();
  await expect(page.getByText('Saved')).toBeVisible();
  expect((await app.api('GET', '')).body).toMatchObject({ name: 'My  App', recordDestinations: false });
  await page.reload();
  await expect(page.getByLabel('Time zone')).toHaveValue('Europe/Kyiv');

  await button(page, 'Delete app').click();
  await deleteAs('My App');
  await expect(page.getByRole('status').filter({ hasText: 'My App was deleted.' })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Add your first app' })).toBeVisible();
});

test('a form saves only what was edited, whatever a second tab has changed', async ({
  page,
  app,
  context,
}) => {
  const other = await context.newPage();
  const saveZone = async (zone: string) => {
    await other.getByLabel('Time zone').selectOption(zone);
    await button(other, 'Save').click();
    await expect(other.getByText('Saved')).toBeVisible();
  };
  await Promise.all([page, other].map((each) => each.goto(`${app.home}/settings`)));
  await page.getByLabel('Name').fill('Shares');
  await saveZone('Asia/Kolkata');
  const sent = page.waitForRequest(/apps\.update/);
  await button(page, 'Save').click();
  expect((await sent).postDataJSON()[0].changes).toEqual({ name: 'Shares' });
  await expect(page.getByLabel('Time zone')).toHaveValue('Asia/Kolkata');
  expect((await app.api('GET', '')).body).toMatchObject({ name: 'Shares', timezone: 'Asia/Kolkata' });

  await app.api('POST', '/domains', {
    host: 'links.example.test',
    appleAppIds: ['TEAM123456.com.example.a'],
  });
  for (const each of [page, other]) {
    await each.goto(`${app.home}/settings/domains`);
    await button(each, 'Edit').click();
  }
  await other.getByLabel('Fallback').fill('https://example.test/get');
  await button(other, 'Save').click();
  await expect(other.getByRole('dialog')).toBeHidden();
  await page.locator('[name=appleAppIds]').fill('TEAM123456.com.example.b');
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  expect((await app.api('GET', '/domains')).body.domains).toMatchObject([
    { appleAppIds: ['TEAM123456.com.example.b'], fallbackUrl: 'https://example.test/get' },
  ]);
});

test('a change runs once however often it is asked for, and a secret stays until it is closed', async ({
  page,
  app,
  server,
}) => {
  const dialog = page.getByRole('dialog');
  await page.goto(`${app.home}/settings/keys`);
  await button(page, 'New API key').click();
  await page.getByLabel('Name').fill('Twice');
  await button(page, 'Create key').dblclick();
  const key = page.getByRole('group', { name: 'API key' });
  await expect(key).toBeVisible();
  await page.mouse.click(2, 2);
  await page.keyboard.press('Escape');
  await page.keyboard.press('Escape');
  await expect(key).toBeVisible();
  await inDialog(page, 'Close').click();
  await expect(card(page, 'API keys').getByText('Twice')).toHaveCount(1);

  await button(page, 'Rotate').click();
  await page.getByLabel('Days').fill('4000');
  await inDialog(page, 'Rotate').click();
  await expect(dialog.getByRole('alert')).toHaveText('must be at most 3,650.');
  await page.getByLabel('Days').fill('0');
  await expect(dialog).toContainText(new RegExp(`This ends 1 key at once.*${app.sdkKey}`));
  await expectUsable(page);

  await page.goto(`${app.home}/settings/sharing`);
  await button(page, 'New share link').click();
  await expect(dialog).toContainText('destinations');

  // The script is held back, as on a slow connection.
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/_next/static/**/*.js', (route) => released.then(() => route.continue()));
  await page.goto(`${server.url}/new`, { waitUntil: 'commit' });
  await page.getByLabel('App name').fill('Second');
  await page.getByLabel('App name').press('Enter');
  await expect(button(page, 'Create app')).toBeDisabled();
  release();
  await expect(button(page, 'Create app')).toBeEnabled();
  await expect(page.getByLabel('Time zone')).toHaveValue('Europe/Berlin');

  // The second click comes after the answer, while the next page loads. Playwright would wait for that page.
  await button(page, 'Create app').evaluate((create: HTMLElement) => {
    addEventListener('beforeunload', () => create.click());
    create.click();
    create.click();
  });
  await expect(page.getByText('Second was created.')).toBeVisible();
  await withSql(server.databaseUrl, async (sql) => {
    expect(await sql`select from apps where team_id = ${app.teamId} and name = 'Second'`).toHaveLength(1);
  });
});
