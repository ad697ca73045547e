import { expect, expectUsable, test } from './fixtures';

test('the menus work by keyboard', async ({ page, app }) => {
  const apps = page.getByRole('banner').getByRole('button', { name: 'Stocks' });
  await apps.press('ArrowDown');
  await expect(page.getByRole('menuitem', { name: 'Acme' })).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await expect(page.getByRole('menuitem', { name: 'Stocks' })).toBeFocused();
  await expectUsable(page);
  await page.keyboard.press('Escape');
  await expect(apps).toBeFocused();

  await page.keyboard.press('w');
  await expect(page).toHaveURL(`${app.home}?period=7d`);

  await page.getByRole('button', { name: 'Account' }).press('ArrowDown');
  await expect(page.getByRole('menuitem', { name: 'Your account' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Your account' })).toBeVisible();
  await page.getByRole('button', { name: 'Account', exact: true }).press('ArrowUp');
  await expect(page.getByRole('menuitem', { name: 'Sign out' })).toBeFocused();
  await expectUsable(page);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/sign-in/);
});
