import { readFile } from 'node:fs/promises';
import { ApnsStandIn } from '../bench/apns-stand-in';
import { at, open, tap } from '../test/support/events';
import { withSql } from '../test/support/sql';
import { card, expect, expectUsable, test, visit } from './fixtures';

test('what cannot be undone is named and counted first, and a viewer is offered none of it', async ({
  page,
  app,
  server,
}) => {
  const dialog = page.getByRole('dialog');
  await app.send('phone', [tap(at(40)), tap(at(35)), tap(at(1)), open(at(1))]);
  for (const name of ['Colour', 'Size'])
    await app.api('POST', '/experiments', { name, kind: 'Stocks', arms: ['a', 'b'] });
  await withSql(server.databaseUrl, async (sql) => {
    await sql`
      update experiments
      set started_at = now() - interval '50 days', stopped_at = case when name = 'Size' then now() end
      where app_id = ${app.appId}`;
  });

  await visit(page, 'Links');
  await page.getByRole('button', { name: 'Require signatures' }).click();
  await expect(dialog).toContainText(/3 unsigned taps.*1 running experiment: “Colour”.*1 stopped experiment/);
  await dialog.getByRole('button', { name: 'Close' }).click();

  await app.api('PUT', '/apns', new ApnsStandIn().credentials);
  await app.api('POST', '/domains', {
    host: 'links.example.test',
    appleAppIds: ['TEAM123456.com.example.a'],
  });
  await app.issueLink({ destination: 'https://links.example.test/stock/*', kind: 'Stocks' });
  await app.issueLink({ destination: 'myapp://stock', kind: 'Stocks' });
  await visit(page, 'Settings');
  for (const [section, warning, outcome] of [
    ['Pushes', 'That leaves production and sandbox without a key', 'The APNs key was removed.'],
    ['Link domains', 'This app has 1 link on links.example.test.', 'links.example.test was removed.'],
  ]) {
    await page.getByRole('link', { name: section }).click();
    await page.getByRole('button', { name: 'Remove' }).click();
    await expect(dialog).toContainText(warning);
    await dialog.getByRole('button', { name: 'Remove' }).click();
    await expect(page.getByText(outcome)).toBeVisible();
  }

  await visit(page, 'Settings');
  await page.getByRole('button', { name: 'Delete app' }).click();
  await expect(dialog).toContainText(/4 events from 1 device.*2 experiments/);
  await dialog.getByRole('button', { name: 'Close' }).click();

  const change = dialog.getByRole('button', { name: 'Change' });
  await card(page, 'Retention').getByRole('button', { name: 'Change' }).click();
  await page.getByLabel('Days').fill('4000');
  await change.click();
  await expect(dialog.getByRole('alert')).toHaveText('must be a whole number of days from 1 to 3650.');
  await page.getByLabel('Days').fill('30');
  await page.getByLabel('Days').press('Enter');
  await expect(dialog).toContainText('This deletes 2 events');
  await expect(dialog.getByRole('alert')).toHaveCount(0);
  await expect(dialog.getByRole('listitem')).toContainText([
    'Colour is stopped now',
    'Size keeps its result',
  ]);
  await change.click();
  await expectUsable(page);
  expect((await app.api('GET', '')).body.retentionDays).toBe(400);
  await page.getByLabel('I understand').check();
  await change.click();
  await expect(page.getByText('Raw events are now kept for 30 days.')).toBeVisible();
  await expect.poll(() => app.exportEvents({ from: at(60).slice(0, 10) })).toHaveLength(2);

  await withSql(server.databaseUrl, async (sql) => {
    await sql`update memberships set role = 'viewer' where team_id = ${app.teamId}`;
  });
  const main = page.getByRole('main');
  const controls = main.locator('input, select, textarea, button:not([aria-label^=Copy])');
  for (const [path, text] of [
    ['', 'kept for 30 days'],
    ['/keys', app.sdkKey],
    ...['/pushes', '/alerts', '/domains', '/sharing', '/devices', '/deletions'].map((path) => [
      path,
      'Only admins can',
    ]),
  ]) {
    await page.goto(`${app.home}/settings${path}`);
    await expect(main).toContainText(text);
    await expect(controls).toHaveCount(0);
  }
  await visit(page, 'Set-up');
  await page.getByRole('button', { name: 'Add widget' }).click();
  await page.getByRole('button', { name: /Tap the forecast/ }).click();
  await expect(card(page, 'Try it here')).toContainText('reported the tap');
  await expect(page.getByRole('link', { name: 'Export or erase' })).toHaveCount(0);
});

test('the last event to arrive is first, and its device is copied, exported and erased', async ({
  page,
  app,
  context,
}) => {
  const [kept, leaving] = ['install-0000-kept', 'install-0000-leaving'];
  const late = tap(Date.now() - 3 * 3_600_000, { kind: 'Late' });
  await app.send(kept, [tap(Date.now())]);
  await app.send(leaving, [open(at(2)), late]);
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await visit(page, 'Event log');
  const events = page.getByRole('list', { name: 'Events' }).getByRole('listitem');
  await expect(events).toContainText([/arrived.*kind Late/, 'open', kept]);
  for (const [what, id] of [
    ['device id', leaving],
    ['event id', late.id],
  ]) {
    await events.first().getByLabel(`Copy ${what}`).click();
    await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(id);
  }

  await events.first().getByRole('link', { name: 'Export or erase' }).click();
  await expect(page.getByText('This device has 2 events.')).toBeVisible();
  await expectUsable(page);
  for (const format of ['csv', 'ndjson']) {
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: `Export as ${format}` }).click();
    expect(new TextDecoder().decode(await readFile(await (await download).path()))).toBe(
      (await app.api('GET', `/devices/${leaving}?format=${format}`)).text,
    );
  }

  await page.getByRole('button', { name: 'Erase device' }).click();
  await expect(page.getByRole('dialog')).toContainText('This deletes 2 events for good.');
  await page.getByRole('dialog').getByRole('button', { name: 'Erase device' }).click();
  await expect(page.getByText('The device was erased, with 2 events.')).toBeVisible();
  await page.getByLabel('User id or device id').fill(leaving);
  await page.getByRole('button', { name: 'Find' }).click();
  await expect(page.getByText('holds nothing on a user or a device with that id')).toBeVisible();
  expect((await app.report({ metrics: 'taps' })).totals).toEqual({ taps: 1 });

  const order = { id: 'order-1', type: 'goal', at: Date.now(), name: 'order', value: 5, currency: 'sek' };
  await app.send(kept, [{ ...open(Date.now()), type: 'identify', userId: 'u1', traits: { plan: 'plus' } }]);
  await app.api('POST', '/events', { events: [{ ...order, userId: 'u1' }] });
  await visit(page, 'Event log');
  await expect(events).toContainText([/Backend.*currency SEK.*user u1/, /trait.plan plus/]);
  await events.first().getByRole('link', { name: 'Export or erase this user' }).click();
  await page.getByRole('button', { name: 'Erase user' }).click();
  await expect(page.getByRole('dialog')).toContainText('This deletes 3 events and 1 device for good.');
  await page.getByRole('dialog').getByRole('button', { name: 'Erase user' }).click();
  await expect(page.getByText('The user was erased, with 3 events.')).toBeVisible();
  expect((await app.report({ metrics: 'taps,goals' })).totals).toEqual({ taps: 0, goals: 0 });
});
