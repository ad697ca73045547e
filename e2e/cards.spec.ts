// Pages reached by clicking, since an address that is opened afresh has an empty cache.
import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { AppClient } from '../test/support/client';
import { at, day, tap } from '../test/support/events';
import { withSql } from '../test/support/sql';
import { card, expect, expectRows, test as withNewApp, visit } from './fixtures';
import { AWKWARD_KIND, test } from './known-events';

async function download(page: Page, title: string) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: `Download ${title} as CSV` }).click(),
  ]);
  const text = readFileSync(await file.path(), 'utf8');
  return { name: file.suggestedFilename(), lines: text.trim().split('\r\n') };
}

async function addFilter(page: Page, dimension: string, value: string) {
  await page.getByRole('button', { name: 'Add filter' }).click();
  await page.getByLabel('Filter by').selectOption(dimension);
  await page.getByRole('dialog').getByRole('button', { name: value, exact: true }).click();
}

async function chooseRange(page: Page, now: string, next: string) {
  await page.getByRole('button', { name: now }).click();
  await page.getByRole('dialog').getByRole('button', { name: next }).click();
}

const SCREENS = 'Home Screen and Lock Screen';
const legend = (page: Page, title: string) => card(page, title).locator('figcaption > span');

test('a filter leaves no line that it rules out, and files hold what cards show', async ({ page, app }) => {
  await page.goto(`${app.home}/widgets`);
  const screens = await download(page, SCREENS);
  expect(screens.name).toBe(`stocks-home-screen-and-lock-screen-${day(29)}-to-${day(0)}.csv`);
  expect([screens.lines[0], screens.lines.at(-1)]).toEqual(['Day,Home Screen,Lock Screen', `${day(0)},2,1`]);
  expect((await download(page, 'Taps per installed device')).lines).toEqual(
    expect.arrayContaining(['Day,Taps a device', `${day(3)},2`]),
  );

  await addFilter(page, 'family', 'Medium');
  await expect(legend(page, SCREENS)).toHaveText(['Devices, Home Screen only, by day']);
  const clicked = await download(page, SCREENS);
  expect(clicked.lines.at(-1)).toBe(`${day(0)},1`);
  await page.goto(`${app.home}/widgets?family=medium`);
  expect(await download(page, SCREENS)).toEqual(clicked);

  await page.getByRole('button', { name: 'Remove the family filter' }).first().click();
  await addFilter(page, 'kind', 'Stocks');
  await expect(legend(page, 'Install base')).toHaveText(['Devices with Stocks, by day']);
  await addFilter(page, 'kind', AWKWARD_KIND);
  await expect(legend(page, 'Install base')).toContainText(['Any of these', AWKWARD_KIND, 'Stocks']);

  await page.getByRole('link', { name: 'Open Stocks' }).click();
  await expect(card(page, 'Tap map')).toBeVisible();
  await addFilter(page, 'country', 'Japan');
  await expect(page.getByRole('button', { name: 'Remove the kind filter' })).toHaveCount(0);
  await card(page, 'Refreshes').getByRole('button', { name: 'Clear filters' }).click();
  await expect(page).toHaveURL(`${app.home}/widgets/kind?kind=Stocks`);
  await expectRows(page, 'Tap map', ['row-1 3', 'header 1']);
  expect((await download(page, 'Tap map')).lines).toEqual([
    'Region,Taps,Share',
    'row-1,3,0.75',
    'header,1,0.25',
  ]);

  await visit(page, 'Live Activities');
  const bins = ['0–1,0', '1–5,0', '5–15,0', '15–30,1', '30–60,1', '60–120,0', '120–240,0', '240+,0'];
  expect((await download(page, 'Duration')).lines).toEqual(['Minutes,Activities finished', ...bins]);
  await page.getByRole('button', { name: 'All rows of Duration' }).click();
  await expect(page.getByRole('dialog').locator('tbody tr')).toHaveText(
    bins.map((bin) => bin.replace(',', '')),
  );
});

test('offline or refused, a card shows a message and no old numbers', async ({ page, context, app }) => {
  await page.goto(app.home);
  await expectRows(page, 'Countries', ['Germany 1 4', 'Japan 1 2']);
  await expect(page.getByRole('application')).toBeVisible();
  await context.setOffline(true);
  await chooseRange(page, 'Last 30 days', 'Last 90 days');
  await expect(card(page, 'Countries')).toContainText('You are offline.');
  await expect(page.getByRole('button', { name: 'Taps – No connection' })).toBeVisible();
  await expect(page.locator('main tbody tr, [role=application]')).toHaveCount(0);
  await expect(page.getByRole('button', { name: 'Download Countries as CSV' })).toBeDisabled();
  await context.setOffline(false);
  await expectRows(page, 'Countries', ['Germany 1 6', 'Japan 1 2']);

  const message = 'Too many reports are waiting. Try again shortly.';
  // What the server streams for a call that it refuses, once for each call of the batch.
  const refusal = [[{ error: { message, code: -32029, data: { httpStatus: 429 } } }]];
  await page.route(/trpc\/.*reports\.run/, (route) => {
    const calls = Object.keys(route.request().postDataJSON());
    return route.fulfill({
      body: `${JSON.stringify(Object.fromEntries(calls.map((call) => [call, refusal])))}\n`,
    });
  });
  await page.getByRole('button', { name: 'Add filter' }).click();
  await expect(page.getByRole('dialog')).toContainText(message);
  await page.unrouteAll();
  await page.getByRole('dialog').getByRole('button', { name: 'Try again' }).click();
  await expect(page.getByRole('dialog').getByRole('button', { name: 'Stocks' })).toBeVisible();
});

test('what an address asks for is obeyed, or the page says why not', async ({ page, app }) => {
  await page.goto(`${app.home}?famly=systemSmall&period=fortnight&family=3`);
  await expect(page.getByText('not understood: famly=systemSmall, period=fortnight')).toBeVisible();
  await expect(card(page, 'Kinds')).toContainText('Family must be a name such as');
  await expect(page.getByRole('button', { name: 'Try again' })).toHaveCount(0);
  await card(page, 'Kinds').getByRole('button', { name: 'Remove the family filter' }).click();
  await page.getByRole('button', { name: 'Remove it' }).click();
  await expect(page).toHaveURL(app.home);

  await chooseRange(page, 'Last 30 days', 'This month');
  await page.getByRole('button', { name: 'This month' }).click();
  await expect(page.getByLabel('Compare with')).toHaveValue('month');

  await page.goto(`${app.home}/insights/goals?goal=refund&from=1990-01-01`);
  await expect(page.getByLabel('Goal', { exact: true })).toHaveValue('refund');
  await expect(card(page, 'All goals')).toContainText('A range can be up to ten years long');
});

test('Explore dates its hours, keeps its colours, and loses no quick choice', async ({ page, app }) => {
  await page.goto(`${app.home}/explore?period=7d&metrics=taps,activitiesStarted&by=hour,kind`);
  const charts = card(page, 'Answer').locator('figure');
  await expect(charts.first().locator('.recharts-xAxis-tick-labels text').nth(2)).toHaveText(/^\d+ \w{3}$/);
  const legends = await charts
    .locator('figcaption')
    .evaluateAll((all) => all.map((each) => [...each.children].slice(1).map((item) => item.innerHTML)));
  expect(legends[0]).toHaveLength(2);
  expect(legends[1]).toEqual(legends[0]);

  // There and back before the page has followed. A person's choice of what a list already shows fires no event.
  await page.evaluate(() => {
    for (const [name, value] of [
      ['unit', 'day'],
      ['unit', 'hour'],
      ['split-0', ''],
      ['split-0', 'country'],
      ['split-1', 'kind'],
    ]) {
      const select = document.querySelector(`select[name=${name}]`);
      if (select.disabled || select.value === value) continue;
      Object.assign(select, { value }).dispatchEvent(new Event('change', { bubbles: true }));
    }
  });
  await expect(page).toHaveURL(/metrics=taps,activitiesStarted&by=hour,country,kind$/);
  await expect(charts.first()).toContainText('Germany · Stocks');
});

withNewApp(
  'debug events are offered, taps alone are charted, and each app has its own today',
  async ({ page, app, server }) => {
    await app.send({ id: 'simulator', debug: true }, [tap(at(1))]);
    await card(page, 'Only debug events so far').getByRole('button', { name: 'Show debug events' }).click();
    await expect(page.getByRole('button', { name: /^Taps 1/ })).toHaveAttribute('aria-pressed', 'true');
    await expect(page.getByRole('application', { name: /^Taps, by day/ })).toBeVisible();

    // These two zones are never on the same date.
    for (const [name, timezone, taps] of [
      ['=East', 'Pacific/Kiritimati', 3],
      ['West', 'Pacific/Pago_Pago', 4],
    ]) {
      const { id, sdkKey } = (await app.api('POST', '/api/v1/apps', { name, timezone })).body;
      const other = new AppClient(app.url, { ...app, appId: id, sdkKey });
      await other.send(
        'phone',
        Array.from({ length: taps }, () => tap(new Date().toISOString())),
      );
      await other.settle();
    }
    await page.goto(app.url);
    await chooseRange(page, 'Last 30 days', 'Today');
    await expect(page.getByRole('button', { name: 'Taps 7 So far' })).toBeVisible();
    const { name, lines } = await download(page, 'Apps');
    expect(name).toMatch(/^acme-apps-\d{4}-/);
    expect(lines[0]).toMatch(/^App,Devices with a widget,Adoption,Taps,/);
    expect(lines.slice(1).sort()).toEqual(["'=East,0,,3,0,,0,", 'Stocks,0,,0,0,,0,', 'West,0,,4,0,,0,']);

    // A viewer cannot make the app that an empty page asks for.
    await withSql(server.databaseUrl, async (sql) => {
      await sql`update apps set simulated = true where team_id = ${app.teamId}`;
      await sql`update memberships set role = 'viewer' where team_id = ${app.teamId}`;
    });
    await page.reload();
    await expect(page.getByRole('main')).toHaveText(/No apps to add up.*left out here\.$/);
  },
);
