import { at, open, tap } from '../test/support/events';
import { card, expect, expectUsable, headline, setUp, test, visit } from './fixtures';

test('a link is previewed, issued, counted, explained and revoked', async ({ page, app }) => {
  await visit(page, 'Links');
  await page.getByLabel('Destination').fill('myapp://city/Zürich');
  await page.getByLabel('Kind', { exact: true }).fill('City "view"');
  await page.getByLabel('Surface').selectOption('control');
  await expect(card(page, 'New link')).toContainText(
    /myapp:\/\/city\/Z%C3%BCrich\?_tsr=….*universal links only/,
  );
  await page.getByRole('button', { name: 'Issue link' }).click();
  const url = await page.getByRole('group', { name: 'URL', exact: true }).innerText();
  await page.getByRole('button', { name: 'Swift' }).click();
  await expect(page.getByRole('group', { name: 'Swift' })).toContainText('kind: "City \\"view\\""');
  await page.getByRole('button', { name: 'Kotlin' }).click();
  await expect(page.getByRole('group', { name: 'Kotlin' })).toHaveText(
    'Tessera.pendingIntent(context, "myapp://city/Z%C3%BCrich", Labels(kind = "City \\"view\\"", surface = "control"))',
  );

  await app.send('phone', [tap(at(1), { url }), tap(at(1), { url }), tap(at(1))]);
  await expect(card(page, 'Issued links').getByRole('link', { name: '2 taps' })).toBeVisible();
  await expectUsable(page);

  const explain = async (pasted: string, reason: string) => {
    await card(page, 'Check a URL').getByLabel('URL').fill(pasted);
    await expect(card(page, 'Check a URL').getByRole('status').first()).toContainText(reason);
  };
  await explain(url, 'A tap on it counts');
  await explain(url.replace('city', 'town'), 'signed for myapp://city/Z%C3%BCrich');
  await explain(url.slice(0, -5), 'changed after it was signed');
  await explain('myapp://city', 'no _tsr parameter');

  await page.getByRole('button', { name: 'Require signatures' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Require signatures' }).click();
  await expect.poll(async () => (await app.report({ metrics: 'taps' })).totals.taps).toBe(2);
  await page.getByRole('button', { name: 'Rotate' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Rotate' }).click();
  await expect(card(page, 'Signing keys')).toContainText('Still verifies');
  await card(page, 'Issued links').getByRole('button', { name: 'Revoke' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await expect(card(page, 'Issued links')).toContainText('Revoked');
  await explain(url, 'has been revoked');
});

test('the event log shows events as they arrive, and how to mend what was refused', async ({ page, app }) => {
  await visit(page, 'Event log');
  await expect(page.getByText('Waiting for events')).toBeVisible();
  await app.send({ id: 'simulator', debug: true }, [
    tap(at(1), { kind: 'Stocks', region: 'row-1' }),
    open('2026-01-01T00:00:00'),
    open('2026-01-01T00:00:00'),
  ]);
  await app.send('phone', [tap(at(2), { url: 'myapp://a?_tsr=forged' })]);
  await app.api('POST', '/api/v1/events', { events: [] }, app.sdkKey);

  const events = page.getByRole('list', { name: 'Events' }).getByRole('listitem');
  await expect(events).toContainText([/Invalid.*damaged or another app's/, /Unsigned Debug.*region row-1/]);
  await expect(card(page, 'Problems').getByRole('listitem')).toContainText([
    /device: must be an object/,
    /× 2.*has no offset/,
  ]);
  await expectUsable(page);

  await app.api('DELETE', '/devices/phone');
  await expect(events).toHaveCount(1);
});

test('the drawn phone sends debug events, which tick the checklist and reach the reports', async ({
  page,
  app,
}) => {
  await visit(page, 'Set-up');
  await expect(card(page, 'Add the SDK')).toContainText(app.sdkKey);
  const done = card(page, 'Checklist').getByRole('listitem').filter({ hasText: 'Done' });
  await expect(done).toHaveCount(0);

  const phone = card(page, 'Try it here');
  await phone.getByRole('button', { name: 'Add widget' }).click();
  await phone.getByRole('button', { name: /Tap the forecast/ }).click();
  await expect(done).toHaveCount(4);
  await expectUsable(page);
  await phone.getByRole('button', { name: 'Remove widget' }).click();
  const metrics = 'taps,adds,removals';
  await expect
    .poll(async () => (await app.report({ metrics, debug: true })).totals)
    .toEqual({ taps: 1, adds: 1, removals: 1 });
  expect((await app.report({ metrics })).totals).toEqual({ taps: 0, adds: 0, removals: 0 });

  await phone.getByRole('link', { name: 'debug reports' }).click();
  await expect(headline(page, 'taps')).toHaveText('1');
});

test("another team's app does not exist", async ({ page, app, server }) => {
  const other = await setUp(server);
  expect((await page.request.get(app.home)).status()).toBe(200);
  expect((await page.request.get(other.home)).status()).toBe(404);
});
