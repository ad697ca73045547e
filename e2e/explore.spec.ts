import { at, day } from '../test/support/events';
import { card, expect, expectRows, expectUsable, headline, visit } from './fixtures';
import { test } from './known-events';

test('Explore offers what can be answered, keeps it in the address, and saves it', async ({ page, app }) => {
  await page.goto(app.home);
  await visit(page, 'Explore');
  await expect(headline(page, 'taps')).toHaveText('6');
  await page.getByLabel('Split by').selectOption('region');
  await expect(card(page, 'Answer').locator('figcaption')).toContainText('row-1');
  await expect(page.getByLabel('Add a metric').locator('[value=installedDevices]')).toHaveCount(0);
  await expectUsable(page);

  await page.getByLabel('Over time').selectOption('');
  await page.getByLabel('Split by').selectOption('country');
  await expect(card(page, 'Answer').getByRole('listitem')).toHaveText(['Germany 4', 'Japan 2']);
  // All at once, so that each choice is made before the page shows the last.
  await page.evaluate(() => {
    for (const [name, value] of Object.entries({ another: 'tapShare', 'split-1': 'kind', chart: 'table' })) {
      const select = Object.assign(document.querySelector(`select[name=${name}]`), { value });
      select.dispatchEvent(new Event('change', { bubbles: true }));
    }
  });
  const address = `${app.home}/explore?metrics=taps,tapShare&by=country,kind&chart=table`;
  const rows = ['Germany Stocks 4 400%', 'Japan Delivery 1 100%', 'Japan Stocks 1 100%'];
  await expect(page).toHaveURL(address);
  await expectRows(page, 'Answer', rows);

  await page.getByRole('button', { name: 'Save this view' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill('<b>By country</b>');
  await page.keyboard.press('Enter');
  const saved = card(page, 'Saved views').getByRole('link', { name: '<b>By country</b>' });
  await expect(saved).toBeVisible();
  await expectUsable(page);
  await page.goto(`${app.home}/explore`);
  await saved.click();
  await expectRows(page, 'Answer', rows);
});

test('revenue is split and filtered by trait, and says what it leaves out until there is a rate', async ({
  page,
  app,
}) => {
  const events = [
    { type: 'identify', userId: 'a', traits: { plan: 'plus' } },
    { type: 'goal', userId: 'a', name: 'order', value: 100, currency: 'SEK' },
    { type: 'goal', userId: 'b', name: 'order', value: 4, currency: 'EUR' },
  ];
  await app.update({ currency: 'EUR' });
  await app.api('POST', '/events', { events: events.map((event, id) => ({ ...event, id, at: at(1) })) });
  await page.goto(`${app.home}/explore?metrics=revenue,goalValue&name=order&chart=table`);
  await expect(card(page, 'Answer')).toContainText(/leaves out 1 goal in SEK.*amounts in EUR and SEK/);
  await page.getByRole('link', { name: 'Set one in Settings' }).click();
  await page.getByRole('button', { name: 'Change the currency' }).click();
  await page.getByLabel('1 SEK in EUR').fill('0.09');
  await page.keyboard.press('Enter');
  await expect(card(page, 'Currency')).toContainText('1 SEK = 0.09 EUR');

  await page.goBack();
  await page.getByLabel('Split by').selectOption('trait.plan');
  await expect(headline(page, 'revenue')).toHaveText('€13.00');
  await page.getByRole('button', { name: 'Add filter' }).click();
  await page.getByLabel('Filter by').selectOption('trait.plan');
  await page.getByRole('dialog').getByRole('button', { name: 'plus' }).click();
  await expect(headline(page, 'revenue')).toHaveText('€9.00');
  await expect(card(page, 'Answer')).not.toContainText('SEK');
});

test('the filter picker searches real values, and a card opens all its rows', async ({ page, app }) => {
  await page.goto(app.home);
  await page.getByRole('button', { name: 'All rows of Countries' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Country' }).click();
  await dialog.getByRole('button', { name: 'Country' }).click();
  await expect(dialog.locator('tbody tr')).toHaveText([/^Japan\s*1\s*2$/, /^Germany\s*1\s*4$/]);
  await expectUsable(page);
  await page.keyboard.press('Escape');

  await page.getByRole('button', { name: 'Add filter' }).click();
  await dialog.getByLabel('Filter by').selectOption('country');
  await dialog.getByLabel('Search values').fill('jap');
  await expect(dialog.getByRole('button')).toHaveText(['Japan']);
  await expectUsable(page);
  await dialog.getByRole('button', { name: 'Japan' }).click();
  await expect(page).toHaveURL(`${app.home}?country=JP`);
  await expect(headline(page, 'taps')).toHaveText('2');
  await expect(headline(page, 'opens')).toHaveText('1');
  await expect(headline(page, 'tapShare')).toHaveText('200%');
});

test('a day is charted by hour, and a phone has two menus', async ({ page, app }) => {
  await page.goto(`${app.home}/explore?from=${day(2)}&to=${day(2)}&chart=table`);
  const rows = card(page, 'Answer').locator('tbody tr');
  await expect(rows).toHaveCount(24);
  await expect(rows.filter({ hasText: /1$/ })).toHaveText([/10:00/]);

  await page.setViewportSize({ width: 390, height: 800 });
  const menus = page.getByRole('navigation', { name: 'Pages' }).getByRole('button');
  await expect(menus).toHaveText(['Reports Explore', 'Set-up']);
  await menus.first().click();
  await page.getByRole('menuitem', { name: 'Overview' }).click();
  await page.getByRole('button', { name: /^Taps 1 / }).click();
  const headlines = page.getByRole('region', { name: 'Headline numbers' });
  await headlines.getByRole('application').focus();
  await page.keyboard.press('End');
  await expect(headlines.getByRole('status')).toContainText('23:00');
});
