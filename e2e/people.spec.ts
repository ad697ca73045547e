import type { Page } from '@playwright/test';
import { request } from '../test/support/client';
import { openMailbox } from '../test/support/mailbox';
import type { TestServer } from '../test/support/processes';
import { withSql } from '../test/support/sql';
import { card, expect, expectUsable, PASSWORD, setUp, signIn, test } from './fixtures';

let server: TestServer, mailbox: Awaited<ReturnType<typeof openMailbox>>;

test.beforeAll(async ({ start }) => {
  mailbox = await openMailbox({
    onRcptTo: ({ address }: { address: string }, _: unknown, done: (error?: Error) => void) =>
      done(address.startsWith('nobody@') ? new Error('No such user') : undefined),
  });
  server = await start({ SMTP_URL: mailbox.url });
});
test.afterAll(() => Promise.all([server.stop(), mailbox.close()]));

const press = (within: Pick<Page, 'getByRole'>, name: string) =>
  within.getByRole('button', { name, exact: true }).click();
const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true });

async function mailedLink(email: string, path: string) {
  const find = () => new RegExp(`http\\S+/${path}/\\S+`).exec(mailbox.to(email).at(-1) ?? '')?.[0];
  await expect.poll(find).toBeDefined();
  return String(find());
}

async function signedIn(page: Page) {
  const app = await setUp(server);
  await signIn(page, server.url, app.email);
  await page.waitForURL(app.home);
  return app;
}

async function invite(page: Page, email: string, role: string) {
  await press(page, 'Invite someone');
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Role').selectOption(role);
  await press(page, 'Invite');
}

test('an old link stops the weekly mail, and one cut short says that it cannot', async ({ page }) => {
  const app = await signedIn(page);
  const mail = card(page, 'Weekly mail');
  async function turnOn() {
    await page.goto(`${app.home}/settings`);
    await press(mail, 'Turn on');
    await expect(mail.getByRole('button', { name: 'Turn off' })).toBeVisible();
  }
  const stored = async () => (await withSql(server.databaseUrl, (sql) => sql`select * from weekly_mails`))[0];

  await turnOn();
  const link = `${server.url}/unsubscribe/${(await stored()).token}`;
  expect((await request(`${link}/now`, 'POST')).status).toBe(200);
  await turnOn();

  await page.goto('about:blank');
  await page.context().clearCookies();
  expect((await request(`${link.slice(0, -3)}/now`, 'POST')).status).toBe(404);
  await page.goto(`${link.slice(0, -3)}?done`);
  await expect(heading(page, 'This link cannot stop the mail')).toBeVisible();
  await page.goto(`${link}/now`);
  await expectUsable(page);
  expect((await stored()).subscribed).toBe(true);
  await press(page, 'Stop it');
  await expect(heading(page, 'The weekly mail is stopped')).toBeVisible();
  expect((await stored()).subscribed).toBe(false);
});

test('after ten wrong passwords, a reset signs in and leads to the page that was wanted', async ({
  page,
}) => {
  const app = await setUp(server);
  const wanted = `${app.home}/widgets?period=7d&kind=a:b`;
  const guess = { data: { email: app.email, password: 'a wrong one' } };
  await Promise.all(
    Array.from({ length: 10 }, () => page.request.post(`${server.url}/sign-in/session`, guess)),
  );
  await page.goto(wanted);
  await page.getByLabel('Email').fill(app.email);
  await page.getByLabel('Password').fill(PASSWORD);
  await press(page, 'Sign in');
  await expect(page.getByText('Too many tries')).toBeVisible();

  await page.getByRole('link', { name: 'Forgot your password?' }).click();
  await expect(heading(page, 'Reset your password')).toBeVisible();
  await page.getByLabel('Email').fill(app.email);
  await press(page, 'Send a link');
  const link = await mailedLink(app.email, 'reset');
  await page.goto(link);
  await page.getByLabel('password').fill('a newer password');
  await press(page, 'Set password');
  await expect(page.getByText('Your password was changed.')).toBeVisible();
  expect(decodeURIComponent(page.url())).toBe(wanted);

  await page.goto(link);
  await expect(heading(page, 'This link no longer works')).toBeVisible();
  await expect(page.locator('form')).toHaveCount(0);
});

test('a team is joined, handed over and left, and an account deleted', async ({ page, browser }) => {
  const [app, heir] = await Promise.all([signedIn(page), setUp(server)]);
  const teamPage = `${server.url}/teams/${app.teamId}`;
  const dialog = page.getByRole('dialog');
  await page.goto(teamPage);
  for (const [email, role] of [
    [heir.email, 'viewer'],
    ['reader@example.com', 'viewer'],
    ['boss@example.com', 'owner'],
  ]) {
    await invite(page, email, role);
    await expect(dialog).toContainText('in the mail');
    await press(dialog, 'Close');
  }

  const other = await (
    await browser.newContext({ storageState: await page.context().storageState() })
  ).newPage();
  await test.step('signing out fails at once offline, and keeps the invitation online', async () => {
    await other.goto(`${server.url}/account`);
    await other.getByRole('button', { name: 'Account', exact: true }).click();
    await other.context().setOffline(true);
    await other.getByRole('menuitem', { name: 'Sign out' }).click();
    await expect(other.getByText('You are offline, so you are still signed in.')).toBeVisible();
    await other.context().setOffline(false);

    await other.goto('about:blank');
    await other.context().clearCookies();
    await signIn(other, server.url, app.email);
    await other.waitForURL(app.home);
    await other.goto(await mailedLink(heir.email, 'invite'));
    await press(other, 'Sign out');
    await expect(other.getByLabel('Email')).toHaveValue(heir.email);
  });

  await test.step('joining lands in that team, where a viewer can only leave', async () => {
    await other.getByLabel('Password').fill(PASSWORD);
    await press(other, 'Sign in');
    await press(other, 'Join');
    await expect(other.getByText('You joined Acme.')).toBeVisible();
    await expect(other).toHaveURL(app.home);
    await other.goto(teamPage);
    await expect(other.getByRole('main').getByRole('button')).toHaveText(['Leave']);
  });

  await test.step('handing over names the invitation that ends, and keeps the other', async () => {
    await page.reload();
    await press(page, 'Hand over');
    await expect(dialog).toContainText('This withdraws 1 invitation');
    await expect(dialog.getByRole('listitem')).toHaveText(['boss@example.com, as owner']);
    await press(dialog, 'Hand over');
    await expect(card(page, 'Audit log')).toContainText(
      "Withdraw an invitation, because its sender's role changed",
    );
    await expect(card(page, 'Invitations')).toContainText('reader@example.com');
    await expect(card(page, 'Invitations')).not.toContainText('boss@example.com');
    await expect(page.getByRole('button', { name: 'Delete team' })).toHaveCount(0);
  });

  await test.step('a new account lands in its team, also one without apps', async () => {
    await withSql(server.databaseUrl, (sql) => sql`delete from apps where team_id = ${app.teamId}`);
    const reader = await (await browser.newContext()).newPage();
    await reader.goto(await mailedLink('reader@example.com', 'invite'));
    await reader.getByLabel('Password').fill(PASSWORD);
    await press(reader, 'Create account and join');
    await expect(heading(reader, 'This team has no apps yet')).toBeVisible();
    await expect(reader).toHaveURL(teamPage);
    await reader.close();
  });

  await test.step('deleting an account names what goes, and takes the password', async () => {
    await other.goto(`${server.url}/account`);
    await press(other, 'Delete account');
    const asking = other.getByRole('dialog');
    await expect(asking).toContainText('You are the last owner of Acme');
    await withSql(
      server.databaseUrl,
      (sql) => sql`update memberships set role = 'owner' where team_id = ${app.teamId}`,
    );
    await press(asking, 'Close');
    await press(other, 'Delete account');
    await expect(asking).toContainText('This deletes the team Acme, with 1 app.');
    await expect(asking.getByRole('listitem')).toHaveText(['Stocks']);
    await asking.getByLabel('to confirm').fill(heir.email);
    await asking.getByLabel('Your password').fill('a wrong one');
    await press(asking, 'Delete account');
    await expect(asking).toContainText('That is not your password.');
    await expectUsable(other);
    await asking.getByLabel('Your password').fill(PASSWORD);
    await press(asking, 'Delete account');
    await expect(other.getByText(`${heir.email} was deleted.`)).toBeVisible();
    await expect(heading(other, 'Sign in')).toBeVisible();
    await other.close();
  });

  await test.step('an invitation that cannot be mailed says so in words, and gives its link', async () => {
    await invite(page, 'nobody@example.com', 'viewer');
    await expect(dialog).toContainText('The invitation could not be mailed');
    await expect(dialog).not.toContainText('EENVELOPE');
    await expect(dialog.getByRole('group', { name: 'Invitation link' })).toContainText('/invite/');
  });
});
