import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import type { Page } from '@playwright/test';
import { card, expect, expectUsable, headline, test, visit } from './fixtures';

/** Runs the command that the page shows under this name. */
async function run(page: Page, name: string) {
  const command = await page.getByRole('group', { name, exact: true }).innerText();
  return (await promisify(exec)(command, { env: { ...process.env, no_proxy: '*' } })).stdout;
}

async function signUp(page: Page, url: string) {
  await page.goto(url);
  await page.getByLabel('Email').fill('founder@example.com');
  await page.getByLabel('Password').fill('a long password');
  await page.getByRole('button', { name: 'Create account' }).click();
}

test('a new user goes from an empty server to charts and an export', async ({ page, start }) => {
  await signUp(page, (await start()).url);
  // What is typed before the page's script has loaded must be kept.
  await page.waitForURL(/\/new$/);
  let loadScripts = () => {};
  const typed = new Promise<void>((resolve) => (loadScripts = resolve));
  await page.route('**/*.js', (route) => typed.then(() => route.continue()));
  await page.reload({ waitUntil: 'commit' });
  await page.getByLabel('Team name').fill('Acme');
  loadScripts();
  await page.getByLabel('App name').fill('Stocks');
  await expect(page.getByLabel('Time zone')).toHaveValue('Europe/Berlin');
  await page.getByRole('button', { name: 'Create app' }).click();

  await visit(page, 'Links');
  await page.getByLabel('Destination').fill('myapp://stock/AAPL');
  await page.getByLabel('Kind', { exact: true }).fill("Trader's view");
  await page.getByRole('button', { name: 'Issue link' }).click();
  await expect(page.getByRole('group', { name: 'URL', exact: true })).toContainText(
    'myapp://stock/AAPL?_tsr=ey',
  );

  const overview = await page.context().newPage();
  await overview.goto(page.url().replace('/links', ''));
  await expect(card(overview, 'No events yet')).toBeVisible();

  await visit(page, 'Set-up');
  await expect(page.getByRole('group', { name: 'A tap', exact: true })).toContainText('_tsr=ey');
  expect(await run(page, 'A tap')).toContain('"accepted":1');
  expect(await run(page, 'A WidgetCenter snapshot')).toContain('"accepted":1');
  expect(await run(page, 'A Live Activity that is tapped')).toContain('"accepted":2');

  // The page that was open all along catches up by itself.
  await expect(headline(overview, 'installedDevices')).toHaveText('1');
  await expect(headline(overview, 'taps')).toHaveText('2');
  await expect(headline(overview, 'activityTapRate')).toHaveText('100%');
  await expect(card(overview, 'Kinds').getByRole('row', { name: "Trader's view 1 1" })).toBeVisible();
  await expect(card(overview, 'Families').getByRole('row', { name: 'Small 1 1' })).toBeVisible();

  await visit(page, 'Settings');
  await page.getByRole('link', { name: 'Keys' }).click();
  await page.getByRole('button', { name: 'New API key' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill('Analyst');
  await page.getByRole('button', { name: 'Create key' }).click();
  const report = JSON.parse(await run(page, 'JSON request'));
  expect(report.totals).toEqual({ installedDevices: 1, taps: 2, activityTapRate: 1 });
  expect(await run(page, 'CSV request')).toContain(',1,2,1\r\n');
});

test('the empty state makes a sample app, marked as simulated, with insights to show', async ({
  page,
  start,
}) => {
  // Simulating the fleet takes as long as the machine needs.
  test.slow();
  await signUp(page, (await start()).url);
  await page.getByRole('button', { name: 'Create a sample app' }).click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await page.waitForURL(/\/apps\//);
  await expect(page.getByText('Simulated data', { exact: true })).toBeVisible();
  await expect(card(page, 'Kinds').getByRole('row', { name: /^Forecast [\d,]+ [\d,]+$/ })).toBeVisible();

  await page.getByRole('link', { name: /^Rejected taps surged on/ }).click();
  await expect(card(page, 'Alerts')).toContainText(/\d+ taps were rejected/);
  // Lift could never answer in the 30 days that other pages start on.
  await page.goto(page.url().replace(/\?.*/, ''));
  await expect(page.getByRole('button', { name: 'Last 90 days' })).toBeVisible();
  for (const [insight, title, finding] of [
    ['Funnel', 'Who gets how far?', /users who saw the prompt.*steepest drop.*1\. Prompt/],
    ['Retention', 'Cohorts', /Week 10.*\d+%/],
    [
      'Lift',
      'Do widgets help?',
      /opened the app on [\d.]+ more days.*is observational.*Similar users.*leaves out/,
    ],
    ['Goals', 'What follows a tap?', /\d+ of [\d,]+ goals followed a tap/],
    ['Experiments', 'widget-prompt', /because of “prompt” reached “order” [\d.]+ more times.*“prompt” wins/],
  ] as const) {
    await page.getByRole('link', { name: insight, exact: true }).click();
    await expect(card(page, title).first()).toContainText(finding);
    await expectUsable(page);
  }
  await page.getByLabel('Split by').selectOption('trait.plan');
  await expect(card(page, 'widget-prompt')).toContainText(
    /plan “plus” who added .* more times.*plan “free” there is no clear change/,
  );
  await page.getByRole('button', { name: 'Show forecast-layout' }).click();
  await expect(card(page, 'forecast-layout')).toContainText(
    /“hourly-graph” wins.*plus.*classic.* of \d+ devices/,
  );

  // The day of damaged links is in the past, and must not fill the list.
  await visit(page, 'Event log');
  const events = page.getByRole('list', { name: 'Events' }).getByRole('listitem');
  await expect(events).toHaveCount(50);
  expect(await events.filter({ hasText: 'Invalid' }).count()).toBeLessThan(5);
});
