import { day } from '../test/support/events';
import { expect, expectUsable, headline, test } from './fixtures';
import { sendKnownEvents } from './known-events';

test('events are deleted after a count and a confirmation, and the report changes', async ({ page, app }) => {
  await sendKnownEvents(app);
  await page.goto(`${app.home}/settings/deletions?from=${day(3)}&to=${day(2)}&type=tap&region=row-1`);
  await expect(page.getByLabel('First day')).toHaveValue(day(3));
  await expect(page.getByLabel('Last day')).toHaveValue(day(2));
  await expect(page.getByLabel('Type', { exact: true })).toHaveValue('tap');
  await page.getByLabel('Last day').fill(day(4));
  await page.getByRole('button', { name: 'Count events' }).click();
  await expect(page.getByRole('main').getByRole('alert')).toHaveText('This is before the first day.');
  await page.getByLabel('Last day').fill(day(2));
  await page.getByRole('button', { name: 'Count events' }).click();
  await expect(page.getByText('3 events match.')).toBeVisible();
  await expectUsable(page);

  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  const dialog = page.getByRole('dialog', { name: 'Delete 3 events?' });
  await expect(dialog).toContainText('region“row-1”');
  await expectUsable(page);
  await dialog.getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('Deleting 3 events.')).toBeVisible();
  await page.goto(app.home);
  await expect(headline(page, 'taps')).toHaveText('3');
});
