import { ApnsStandIn } from '../bench/apns-stand-in';
import { connect } from '../db/connect';
import { disableUser } from '../server/accounts/users/disable-user';
import { at, tap } from '../test/support/events';
import { type Claims, openProvider } from '../test/support/oidc-provider';
import { card, expect, expectUsable, headline, PASSWORD, setUp, signIn, test, visit } from './fixtures';

test('an owner invites a viewer, shares the reports, and takes both back', async ({ page, app, browser }) => {
  await app.send('phone', [tap(at(1))]);
  await visit(page, 'Settings');
  await page.getByRole('link', { name: 'Sharing' }).click();
  await page.getByRole('button', { name: 'New share link' }).click();
  await page.getByLabel('Who it is for').fill('Agency');
  await page.getByRole('button', { name: 'Create link' }).click();

  const guest = await (await browser.newContext()).newPage();
  const answer = await guest.goto(await page.getByRole('group', { name: 'Share link' }).innerText());
  expect(answer?.headers()['content-security-policy']).toMatch(
    /script-src 'self' 'nonce-.*frame-ancestors 'none'/,
  );
  await expect(headline(guest, 'taps')).toHaveText('1');
  await expect(guest.getByRole('link', { name: 'Settings' })).toHaveCount(0);
  await page.getByRole('button', { name: 'Close' }).click();
  await page.getByRole('button', { name: 'Revoke' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await expect(guest.getByRole('heading', { name: 'This link shares nothing' })).toBeVisible();

  await page.getByRole('link', { name: 'Team', exact: true }).click();
  await page.getByRole('button', { name: 'Invite someone' }).click();
  await page.getByLabel('Email').fill('viewer@example.com');
  await page.getByRole('button', { name: 'Invite', exact: true }).click();
  await guest.goto(await page.getByRole('group', { name: 'Invitation link' }).innerText());
  await guest.getByLabel('Password').fill(PASSWORD);
  await guest.getByRole('button', { name: 'Create account and join' }).click();
  await expect(headline(guest, 'taps')).toHaveText('1');

  await page.reload();
  await expect(card(page, 'Audit log')).toContainText('Accept an invitation');
  await expectUsable(page);
  await page.getByRole('button', { name: 'Remove' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
  await expect(guest.getByRole('heading', { name: 'Nothing here' })).toBeVisible();
});

test('signing in leads back to the page, and through OIDC only with a verified address', async ({
  page,
  start,
  browser,
}) => {
  const provider = await openProvider();
  const server = await start(provider.env);
  const app = await setUp(server, 'owner@example.com');
  const wanted = `${app.home}/actions?period=7d`;
  const tryAs = async (userinfo: Claims, idToken: Claims = {}) => {
    provider.nextLogin(userinfo, idToken);
    // An open dashboard would go to the sign-in page by itself once its cookie is gone.
    await page.goto('about:blank');
    await page.context().clearCookies();
    await page.goto(wanted);
    await page.getByRole('button', { name: 'Continue with Acme ID' }).click();
  };

  try {
    await tryAs({ email: app.email, email_verified: false });
    await expect(page.getByText('has not verified your email address')).toBeVisible();
    await tryAs({ email: app.email });
    await expect(page.getByText('does not say whether your email address is verified')).toBeVisible();
    await expectUsable(page);
    await tryAs({ email: 'stranger@example.com', email_verified: true });
    await expect(page.getByText('Accounts here are by invitation')).toBeVisible();
    await signIn(page, server.url, app.email, 'a wrong password');
    await expect(page.getByText('do not match')).toBeVisible();
    await tryAs({ email: 'Owner@example.com', email_verified: true });
    await expect(page).toHaveURL(wanted);
    await tryAs({ email: app.email }, { email_verified: true });
    await expect(page).toHaveURL(wanted);
    await tryAs({}, { email: app.email, email_verified: 'true' });
    await expect(page).toHaveURL(wanted);

    // As a click that comes before the page's scripts.
    const early = await (await browser.newContext({ javaScriptEnabled: false })).newPage();
    await early.goto(wanted);
    await early.getByRole('button', { name: 'Continue with Acme ID' }).click({ noWaitAfter: true });
    await expect(early).toHaveURL(wanted);
  } finally {
    provider.close();
  }
});

test('with single sign-on only, a trusted issuer lets people in, and no password does', async ({
  page,
  start,
}) => {
  const provider = await openProvider();
  try {
    const before = await start(provider.env);
    const app = await setUp(before);
    await signIn(page, before.url, app.email);
    await page.waitForURL(app.home);
    await page.goto('about:blank');
    await before.stop();
    const server = await start({
      ...before.env,
      TESSERA_SSO_ONLY: 'true',
      OIDC_TRUST_EMAIL: 'true',
      TESSERA_TEAM_CREATORS: 'operator',
    });

    const { csrfToken } = await (await page.request.get(`${server.url}/api/auth/csrf`)).json();
    await page.request.post(`${server.url}/api/auth/callback/credentials`, {
      form: { csrfToken, email: app.email, password: PASSWORD },
    });
    for (const path of ['/account', '/reset', '/reset/token', '/sign-up']) {
      await page.goto(server.url + path);
      await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
    }
    await expect(page.getByLabel('Password')).toHaveCount(0);
    await expectUsable(page);

    const tryAs = (userinfo: Claims) => {
      provider.nextLogin(userinfo);
      return page.getByRole('button', { name: 'Continue with Acme ID' }).click();
    };
    await tryAs({ email: app.email, email_verified: false });
    await expect(page.getByText('has not verified your email address')).toBeVisible();
    await page.context().clearCookies();
    await tryAs({ email: app.email });
    await page.waitForURL(app.home);
    await page.goto(`${server.url}/account`);
    await expect(page.getByRole('heading', { name: 'Your account' })).toBeVisible();
    await expect(page.getByLabel('New password')).toHaveCount(0);
    await page.goto(`${server.url}/new`);
    await expect(page.getByLabel('Team').getByRole('option')).toHaveText(['Acme']);
  } finally {
    provider.close();
  }
});

test('a disabled member is marked in the list, and told why they cannot sign in', async ({
  page,
  app,
  server,
}) => {
  const other = await setUp(server);
  const { db, sql } = connect(String(server.databaseUrl), 1);
  await sql`insert into memberships (team_id, user_id, role) select ${app.teamId}, id, 'viewer' from users where email = ${other.email}`;
  await disableUser(db, other.email).finally(() => sql.end());
  await page.goto(`${server.url}/teams/${app.teamId}`);
  await expect(card(page, 'Members')).toContainText(`${other.email} viewer disabled`);
  await expectUsable(page);

  await page.goto('about:blank');
  await page.context().clearCookies();
  await signIn(page, server.url, other.email);
  await expect(page.getByText('This account is disabled')).toBeVisible();
});

test('settings take an APNs key, refuse a private webhook, and show how to prove a domain', async ({
  page,
  app,
}) => {
  const open = (name: string) =>
    page.getByRole('navigation', { name: 'Settings' }).getByRole('link', { name }).click();
  await visit(page, 'Settings');
  await open('Pushes');
  const { credentials } = new ApnsStandIn();
  await page.getByLabel('Apple team id').fill(credentials.teamId);
  await page.getByLabel('Key id').fill(credentials.keyId);
  await page.getByLabel('Bundle id').fill(credentials.bundleId);
  await page.getByLabel('.p8').fill('not a key');
  await page.getByRole('button', { name: 'Save key' }).click();
  await expect(page.getByText('whole text of an APNs .p8 file')).toBeVisible();
  await page.getByLabel('.p8').fill(credentials.key);
  await page.getByRole('button', { name: 'Save key' }).click();
  await expect(page.getByRole('button', { name: 'Replace key' })).toBeVisible();
  await expect(page.getByLabel('.p8')).toBeEmpty();

  await open('Alerts');
  await page.getByLabel('Webhook').fill(app.url);
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByText('private or loopback address')).toBeVisible();

  await app.api('POST', '/domains', {
    host: 'links.example.test',
    appleAppIds: ['TEAM123456.com.example.app'],
  });
  await open('Link domains');
  await page.getByRole('button', { name: 'Verify' }).click();
  await expect(page.getByText('_tessera.links.example.test')).toBeVisible();
  await expectUsable(page);
});
