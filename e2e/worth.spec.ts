import { readFileSync } from 'node:fs';
import type { AppClient } from '../test/support/client';
import { at, exposure, goal, identify, open as visit, prompt, snapshot, tap } from '../test/support/events';
import { withSql } from '../test/support/sql';
import { card, expect, expectRows, test } from './fixtures';

/** Of 30 users in each plan and arm, 24 who are asked add the widget. On Plus, each then orders three more times. */
function sendUser(app: AppClient, plan: string, variant: string, index: number) {
  const userId = `${plan}-${variant}-${index}`;
  const [isAsked, adds] = [variant === 'ask', variant === 'ask' && index < 24];
  const order = (time: string, value: number, currency: string) =>
    goal(time, { name: 'order', value, currency });
  const events = [
    identify(at(30), { userId, traits: { plan } }),
    snapshot(at(30), { widgets: [] }),
    visit(at(21)),
    exposure(at(20), { experiment: 'offer', variant }),
    isAsked && prompt(at(20), { name: 'checkout' }),
    adds && [
      prompt(at(20, '12:00:10'), { name: 'checkout', state: 'accepted' }),
      snapshot(at(20, '12:02:10'), { widgets: [{ kind: 'Stocks' }] }),
      tap(at(19, '12:02:10')),
    ],
    adds && plan === 'plus' && [1, 2, 3].map(() => order(at(19, '13:02:10'), 100, 'SEK')),
    index === 29 && tap(at(17, '11:00:00'), { kind: 'Delivery', surface: 'live_activity' }),
    index % 2 === 1 && order(at(17), 5, 'GBP'),
  ];
  return app.send(userId, events.flat().filter(Boolean));
}

test('the insights say what a widget is worth, and for whom', async ({ page, app, server }) => {
  const [finding, dialog] = [page.locator('[data-finding]'), page.getByRole('dialog')];
  const open = (name: string) =>
    page.getByRole('navigation', { name: 'Insights' }).getByRole('link', { name }).click();
  await app.update({ currency: 'EUR', rates: { SEK: 0.1 } });
  for (const plan of ['plus', 'free'])
    for (const variant of ['control', 'ask'])
      await Promise.all(Array.from({ length: 30 }, (_, index) => sendUser(app, plan, variant, index)));
  await app.settle();

  await test.step('the funnel is edited, filtered and saved', async () => {
    await page.goto(`${app.home}/insights/funnel`);
    await expectRows(page, 'Who gets how far?', [
      'Saw the prompt 60 100% – –',
      'Accepted it 48 80% 20% 10 s',
      'Added the widget 48 80% 0% 2 min',
      'First tap 48 80% 0% 24 h',
      'Reached any goal 36 60% 25% 1 h',
    ]);
    await page.goto(`${app.home}/insights/funnel?trait.plan=free&by=name`);
    await page.getByRole('button', { name: 'Edit steps' }).click();
    await page.getByLabel('Step 5', { exact: true }).selectOption('goal:order');
    await page.getByRole('button', { name: 'Remove step 2' }).click();
    await page.getByRole('button', { name: 'Show the funnel' }).click();
    await expect(finding).toContainText(
      'Of 30 users who saw the prompt, 12 (40%) took every step and reached “order”',
    );
    await page.getByRole('button', { name: 'Save this view' }).click();
    await dialog.getByLabel('Name').fill('Free orders');
    await dialog.getByRole('button', { name: 'Save this view' }).click();
    await expect(page.getByRole('link', { name: 'Free orders' })).toHaveAttribute(
      'href',
      /funnel\?.*steps=prompt,add,tap,goal%3Aorder/,
    );
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: /^Download Who gets/ }).click();
    expect(readFileSync(await (await download).path(), 'utf8')).toContain(
      'checkout,Added the widget,24,0.8,0.2,130',
    );
  });

  await test.step('lift and goals count orders and their revenue', async () => {
    await page.goto(`${app.home}/insights/lift?goal=order&days=7`);
    await expect(finding).toContainText('added the widget reached “order” 1.5 more times in 7 days');
    await open('Goals');
    await expect(finding).toHaveText('72 of 132 goals followed a tap on a widget, worth €720.00 of €720.00.');
    await expect(card(page, 'What follows a tap?')).toContainText(
      /Another 4 followed a tap on a Live Activity.*leaves out 60 goals in GBP/,
    );
  });

  await test.step('a test is read from its exposures, and then recorded', async () => {
    await page.getByLabel('Split by').selectOption('trait.plan');
    await open('Experiments');
    await expect(card(page, 'offer')).toContainText('leaves out 120 whose 28 days have not passed');
    await page.getByRole('button', { name: 'New randomised test' }).click();
    for (const [label, text] of Object.entries({
      Name: 'offer',
      Arms: 'control, ask',
      Weights: '10/90',
      Days: '7',
      Goal: 'order',
    }))
      await dialog.getByLabel(label).fill(text);
    await dialog.getByRole('button', { name: 'Start now' }).click();
    await expect(card(page, 'offer')).toContainText('{"type":"exposure","experiment":"offer","variant":');
    const id = new URL(page.url()).searchParams.get('experiment');
    await withSql(
      server.databaseUrl,
      (sql) => sql`update experiments set started_at = ${at(21)} where id = ${id}`,
    );
    await page.reload();
    await expect(finding).toHaveText(
      /^Users with plan “plus” who added the widget because of “ask” reached “order” 3 more times in 7 days, between 2.7 and 3.3. For users with plan “free” there is no clear change.$/,
    );
    await expect(card(page, 'offer')).toContainText(
      /does not match the plan of 10% in “control”.*chosen afterwards/,
    );
  });
});
