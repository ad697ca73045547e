import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { at, day, view } from '../test/support/events';
import { card, expect, expectRows, expectUsable, headline, visit } from './fixtures';
import { AWKWARD_KIND, test } from './known-events';

test('the overview shows the known numbers before its chart, in little JavaScript', async ({ page, app }) => {
  const scripts = new Map<string, Promise<Buffer>>();
  // Prefetching would add the other pages' scripts to the count.
  await page.route(/_rsc=/, (route) => route.fulfill({ status: 204 }));
  page.on(
    'response',
    (response) => response.url().endsWith('.js') && scripts.set(response.url(), response.body()),
  );
  let releaseChartCode = () => {};
  const released = new Promise<void>((resolve) => (releaseChartCode = resolve));
  await page.route('**/*.js', async (route) => {
    const response = await route.fetch();
    if ((await response.text()).includes('recharts-wrapper')) await released;
    await route.fulfill({ response });
  });
  await page.goto(app.home);
  await expect(page.getByRole('button', { name: /^Devices with a widget 2 Up 100% from 1$/ })).toBeVisible();
  await expect(page.getByRole('button', { name: /^Adoption 66.7% Down 33.3 pts from 100%$/ })).toBeVisible();
  await expect(page.getByRole('button', { name: /^Taps 6 Up 200% from 2$/ })).toBeVisible();
  await expect(headline(page, 'activityTapRate')).toHaveText('25%');
  const headlines = page.getByRole('region', { name: 'Headline numbers' });
  await expect(headlines.getByRole('status', { name: 'Loading' })).toBeVisible();
  await expect(headlines.getByRole('application')).toHaveCount(0);
  const before = await headlines.boundingBox();

  releaseChartCode();
  await expect(page.locator('[data-release]')).toHaveText('2.0');
  expect((await headlines.boundingBox())?.height).toBe(before?.height);
  await headlines.getByRole('application').hover();
  await expect(headlines.getByRole('status')).toContainText(/\d/);
  await expectRows(page, 'Kinds', ['Stocks 2 5', `${AWKWARD_KIND} 1 0`, 'Delivery 0 1']);
  await expectRows(page, 'Surfaces', ['Widget 2 5', 'Live Activity 0 1']);
  await expectRows(page, 'Configurations', ['symbol: AAPL 1 4', 'No configuration 1 2']);
  await expectRows(page, 'App versions', ['1.0 1 4', '2.0 1 2']);
  await expectRows(page, 'Countries', ['Germany 1 4', 'Japan 1 2']);

  const sizes = (await Promise.all(scripts.values())).map((script) => gzipSync(script).length);
  const kilobytes = sizes.reduce((sum, size) => sum + size, 0) / 1000;
  console.log(`The overview ships ${Math.round(kilobytes)} KB of gzipped JavaScript.`);
  expect(kilobytes).toBeGreaterThan(100);
  expect(kilobytes).toBeLessThan(450);
  await expectUsable(page);
});

test('filters and ranges live in the address, and a card that cannot take one says so', async ({
  page,
  app,
}) => {
  await page.goto(app.home);
  await card(page, 'Families').getByRole('button', { name: 'Medium' }).press('Enter');
  await expect(page).toHaveURL(`${app.home}?family=systemMedium`);
  await expect(headline(page, 'taps')).toHaveText('4');
  await page.getByRole('button', { name: /^Live Activity tap rate – Not by family/ }).click();
  await expect(page.getByText('Live Activity tap rate cannot be filtered by family.')).toBeVisible();

  await page.keyboard.press('q');
  await expect(page).toHaveURL(/period=90d/);
  await expect(headline(page, 'taps')).toHaveText('6');
  await page.goBack();
  await expect(headline(page, 'taps')).toHaveText('4');

  await page.getByRole('button', { name: 'Last 30 days' }).click();
  await expectUsable(page);
  await page.getByLabel('From').fill(day(40));
  await page.getByLabel('To', { exact: true }).fill(day(40));
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(headline(page, 'taps')).toHaveText('1');

  // Installs have no region, and taps do.
  await page.goto(`${app.home}?region=&kind=Stocks`);
  await expect(page.getByRole('button', { name: /^Taps/ })).toHaveAttribute('aria-pressed', 'true');
  await expect(card(page, 'Kinds').getByRole('row', { name: /^Stocks – \d+$/ })).toBeVisible();

  await page.goto(`${app.home}?period=today`);
  await expect(page.getByRole('button', { name: /^Taps \d+ So far$/ })).toBeVisible();
  await page.goto(`${app.home}?period=yesterday`);
  await expect(page.getByRole('button', { name: /^Taps \d+ (Up|Down|No change|None before)/ })).toBeVisible();

  await page.goto(`${app.home}?kind=Absent`);
  await card(page, 'Kinds').getByRole('button', { name: 'Clear filters' }).click();
  await expect(headline(page, 'taps')).toHaveText('6');
});

test("a card's CSV has the numbers that its API call gives", async ({ page, app }) => {
  await page.goto(`${app.home}?kind=Stocks`);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download Countries as CSV' }).click(),
  ]);
  const csv = readFileSync(await download.path(), 'utf8');
  expect(csv).toBe('Country,Installed devices,Taps\r\nGermany,1,4\r\nJapan,1,1\r\n');

  await page.getByRole('button', { name: 'About Countries' }).click();
  const path = /\/report\?[^']+/.exec(await page.getByRole('group', { name: 'API call' }).innerText());
  expect((await app.api('GET', `${path}&format=csv`)).text).toBe(
    'country,installedDevices,taps\r\nDE,1,4\r\nJP,1,1\r\n',
  );
});

test('widgets, and the tap map of one kind', async ({ page, app }) => {
  await page.goto(app.home);
  await visit(page, 'Widgets');
  await expect(card(page, 'Install base').locator('figcaption')).toContainText('Stocks');
  await card(page, 'Home Screen and Lock Screen').getByRole('application').focus();
  await page.keyboard.press('Home');
  await expect(card(page, 'Home Screen and Lock Screen').getByRole('status')).toContainText(
    'Home Screen1Lock Screen0',
  );
  await page.getByRole('heading', { name: 'Widgets' }).click();
  await expectUsable(page);

  await page.getByRole('link', { name: 'Open Stocks' }).click();
  await expect(headline(page, 'adds')).toHaveText('1');
  await expect(headline(page, 'removals')).toHaveText('1');
  await expectRows(page, 'Buttons and toggles', ['Buy 2 1']);
  const map = page.getByRole('group', { name: "The widget's regions" });
  await expect(map.getByRole('button')).toHaveText(['header 25%', 'row-1 75%']);
  const box = await map.boundingBox();
  expect(Number(box?.width) / Number(box?.height)).toBeCloseTo(338 / 158, 1);
  await expectUsable(page);

  await page.getByRole('button', { name: 'Place regions' }).click();
  for (let step = 0; step < 6; step++)
    await map.getByRole('button', { name: 'header' }).press('Shift+ArrowLeft');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('button', { name: 'Place regions' })).toBeVisible();
  await page.reload();
  await expect(map.getByRole('button', { name: 'header' })).toHaveAttribute('style', /width: 75%/);
});

test('time on screen counts Android alone, and says so where there is none', async ({ page, app }) => {
  // Debug devices leave the numbers of the other tests alone.
  const device = { platform: 'android', debug: true };
  await app.send({ id: 'pixel', ...device }, [
    view(at(2), { seconds: 599.5 }),
    view(at(1), { seconds: 0.5 }),
  ]);
  await app.send({ id: 'tablet', ...device }, [
    view(at(1), { seconds: 3600 }),
    view(at(1), { kind: 'Other' }),
  ]);
  await app.settle();
  const stocks = `${app.home}/widgets/kind?kind=Stocks`;
  const time = card(page, 'Time on screen');
  await page.goto(`${stocks}&debug=true`);
  await expect(time.getByRole('definition')).toHaveText(['1 h 10 min', '2', '35 min']);
  await expect(time).toContainText('Android 16 QPR2 (API 36.1)');
  await expectUsable(page);
  await time.locator('.recharts-bar-rectangle path').last().hover();
  await expect(time.getByRole('status')).toContainText('Time on screen1 h');

  await page.evaluate((url) => history.pushState(null, '', url), `${stocks}&debug=true&platform=ios`);
  await expect(time).toContainText('The platform filter leaves out Android');
  await page.evaluate((url) => history.pushState(null, '', url), stocks);
  await expect(time).toContainText('No Android device reported any in this period.');
});

test('Live Activities and actions', async ({ page, app }) => {
  await page.goto(app.home);
  await visit(page, 'Live Activities');
  await expect(headline(page, 'activitiesStarted')).toHaveText('4');
  await expect(headline(page, 'activityDurationMedian')).toHaveText('20 min');
  await expect(card(page, 'How they finish').getByRole('listitem')).toContainText([
    'Ended 1 25%',
    'Dismissed early 1 25%',
    'Unfinished 2 50%',
  ]);
  await expectRows(page, 'Taps by region', ['island 1']);
  await expectUsable(page);
  await card(page, 'When taps come').locator('.recharts-bar-rectangle path').hover();
  await expect(card(page, 'When taps come').getByRole('status')).toContainText('5–15Taps on activities1');

  await visit(page, 'Actions');
  await expectRows(page, 'Intents', ['Buy 2 1 1', 'Quote 1 1 0']);
  await expectRows(page, 'Surfaces', ['Widget 2 1 1', 'Siri 1 1 0']);
  await expectUsable(page);
});
