import { expect, expectUsable, test, visit } from './fixtures';

const [RELEASE_KEY, DEBUG_KEY] = ['AB', 'CD'].map((pair) => Array(32).fill(pair).join(':'));

test('a link domain takes a second Android package, and gives it up', async ({ page, app }) => {
  const saved = async () => (await app.api('GET', '/domains')).body.domains[0];
  await visit(page, 'Settings');
  await page.getByRole('link', { name: 'Link domains' }).click();
  await page.getByRole('button', { name: 'Add a domain' }).click();
  await page.getByLabel('Host').fill('links.example.test');
  await page.getByLabel('Android package').fill('com.example.app');
  await page.getByLabel('Android SHA-256 fingerprints').fill(RELEASE_KEY);
  await page.getByRole('button', { name: 'Add an Android package' }).click();
  await page.getByLabel('Android package 2').fill('com.example.app.debug');
  await page.getByRole('button', { name: 'Add domain' }).click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('needs at least one');
  await page.getByLabel('Fingerprints of package 2').fill(DEBUG_KEY);
  await expectUsable(page);
  await page.getByRole('button', { name: 'Add domain' }).click();

  await page.getByRole('button', { name: 'Edit' }).click();
  expect(await saved()).toMatchObject({
    androidPackage: 'com.example.app',
    moreAndroidApps: [{ package: 'com.example.app.debug', fingerprints: [DEBUG_KEY] }],
  });
  await expect(page.getByLabel('Fingerprints of package 2')).toHaveValue(DEBUG_KEY);
  await page.getByLabel('Android package 2').clear();
  await page.getByLabel('Fingerprints of package 2').clear();
  await page.getByRole('button', { name: 'Save' }).click();
  await expect.poll(saved).toMatchObject({ androidPackage: 'com.example.app', moreAndroidApps: [] });
});
