import { encode } from 'fast-png';
import { AppClient } from '../test/support/client';
import { at, goal, open, refresh, snapshot, tap } from '../test/support/events';
import { card, expect, expectRows, expectUsable, headline, test, visit } from './fixtures';
import { sendKnownEvents } from './known-events';

test('a team with two apps lands on both, together and side by side', async ({ page, app }) => {
  await sendKnownEvents(app);
  const { id, sdkKey } = (await app.api('POST', '/api/v1/apps', { name: 'News' })).body;
  const news = new AppClient(app.url, { ...app, appId: id, sdkKey });
  await news.send('first', [
    snapshot(at(3), { widgets: [{ kind: 'Top' }] }),
    tap(at(2)),
    open(at(2)),
    open(at(1)),
  ]);
  await news.settle();

  await page.goto(app.url);
  await expect(page).toHaveURL(`${app.url}/teams/${app.teamId}/overview`);
  await expect(headline(page, 'installedDevices')).toHaveText('3');
  await expect(headline(page, 'adoptionRate')).toHaveText('75%');
  await expect(headline(page, 'tapShare')).toHaveText('175%');
  await card(page, 'Apps').getByRole('button', { name: 'Taps', exact: true }).click();
  await expectRows(page, 'Apps', ['Stocks 2 66.7% 6 2 300% 4 25%', 'News 1 100% 1 2 50% 0 –']);
  await expect(card(page, 'Side by side').locator('figcaption')).toContainText('News');
  await expectUsable(page);
  await card(page, 'Apps').getByRole('link', { name: 'News' }).click();
  await expect(headline(page, 'taps')).toHaveText('1');
});

test('destinations are turned on, goals have a value, and a tap map gets a screenshot', async ({
  page,
  app,
}) => {
  await visit(page, 'Settings');
  await card(page, 'Destinations').getByRole('button', { name: 'Turn on' }).click();
  await expect(card(page, 'Destinations').getByRole('button', { name: 'Turn off' })).toBeVisible();
  await expectUsable(page);
  const taps = ['AAPL?a=1', 'AAPL/', 'MSFT'].map((path) =>
    tap(at(2), { url: `myapp://stock/${path}`, kind: 'Stocks', family: 'systemSmall', region: 'chart' }),
  );
  await app.send('a', [...taps, goal(at(1), { value: 4.99 }), goal(at(1), { value: 10 })]);
  await app.settle();
  await page.goto(app.home);
  await expectRows(page, 'Destinations', ['myapp://stock/AAPL 2 1', 'myapp://stock/MSFT 1 1']);
  await page.goto(`${app.home}/insights/goals`);
  await expectRows(page, 'All goals', ['purchase 2 14.99']);

  await page.goto(`${app.home}/widgets/kind?kind=Stocks`);
  const upload = (buffer: Buffer) =>
    page.locator('[type=file]').setInputFiles({ name: 'widget.png', mimeType: 'image/png', buffer });
  await upload(Buffer.from('<svg onload="alert(1)"/>'));
  await expect(page.getByText('must be a PNG or JPEG file')).toBeVisible();
  // Uncompressed, it is too large to send as it is.
  const large = { width: 2000, height: 1000, channels: 1, data: new Uint8Array(2_000_000).fill(90) };
  await upload(Buffer.from(encode(large, { zlib: { level: 0 } })));
  const map = page.getByRole('group', { name: "The widget's regions" });
  await expect(map).toHaveCSS('background-image', /^url\("data:image\/jpeg/);
  const box = await map.boundingBox();
  expect(Number(box?.width) / Number(box?.height)).toBeCloseTo(2, 1);
  await expect(map.getByRole('button')).toHaveText(['chart 100%']);
  await expectUsable(page);
});

test('an experiment is started, watched and shipped', async ({ page, app }) => {
  await app.send('early', [refresh(at(1), { variant: 'plain' }), tap(at(1, '13:00:00'))]);
  await app.settle();
  await page.goto(`${app.home}/insights/experiment`);
  await page.getByRole('button', { name: 'New design experiment' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('layout');
  await dialog.getByLabel('Widget kind').fill('Stocks');
  await dialog.getByLabel('Arms').fill('plain, arrow');
  await expectUsable(page);
  await dialog.getByRole('button', { name: 'Start now' }).click();
  const result = card(page, 'layout');
  await expect(result).toContainText('Too little data');

  const now = Date.now();
  for (const [variant, tappers] of Object.entries({ plain: 6, arrow: 12 })) {
    const events = (device: number) => [
      refresh(now, { variant }),
      ...(device < tappers ? [tap(now + 1)] : []),
    ];
    await Promise.all(
      Array.from({ length: 30 }, (_, device) => app.send(`${variant}-${device}`, events(device))),
    );
  }
  await expect(result.getByRole('listitem')).toHaveText([
    /^arrow +40%.*12 of 30 devices/,
    /^plain +20%.*6 of 30 devices/,
  ]);
  await expect(result).toContainText(/No winner yet.*about \d+ more devices/);
  await expectUsable(page);

  await result.getByRole('button', { name: 'Ship' }).click();
  await dialog.getByLabel('Arm').selectOption('arrow');
  await dialog.getByRole('button', { name: 'Ship' }).click();
  await expect(result).toContainText('Every device gets arrow');
  expect((await app.api('GET', '/api/v1/sdk/links', undefined, app.sdkKey)).body.shipped).toEqual({
    layout: 'arrow',
  });
});
