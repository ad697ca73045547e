// Sign-in providers, mail servers and webhooks, each a real one on loopback.
import { openMailbox } from '../test/support/mailbox';
import { type Claims, openProvider, type Quirks } from '../test/support/oidc-provider';
import { openReceiver } from '../test/support/receiver';
import { card, expect, expectUsable, setUp, signIn, test } from './fixtures';

test('providers that differ from the usual sign people in, or the page and the log say why not', async ({
  page,
  start,
}) => {
  const provider = await openProvider({ lastSlash: true });
  const server = await start({ ...provider.env, OIDC_CLIENT_SECRET: 'secret\n' });
  const { email, home } = await setUp(server);
  const tryWith = async (idToken: Claims, quirks?: Quirks) => {
    provider.nextLogin({}, idToken, quirks);
    await page.goto('about:blank');
    await page.context().clearCookies();
    await page.goto(`${server.url}/sign-in?next=/account`);
    await page.getByRole('button', { name: 'Continue with Acme ID' }).click();
  };

  try {
    for (const quirks of [
      { userinfo: 'absent', only: 'client_secret_post' },
      { userinfo: 'refusing', only: 'client_secret_basic' },
      { only: 'client_secret_post', unlisted: true },
    ] as const) {
      await tryWith({ email, email_verified: true }, quirks);
      await expect(page).toHaveURL(`${server.url}/account`);
    }
    expect(server.output()).not.toMatch(/"level":[45]0/);

    await tryWith({ upn: email });
    await expect(page.getByText('operator can set OIDC_TRUST_EMAIL=true')).toBeVisible();
    await expect.poll(server.output).toMatch(/only a upn.*OIDC_TRUST_EMAIL=true/);
    await tryWith({});
    await expect(page.getByText('gave no email address')).toBeVisible();
  } finally {
    provider.close();
  }

  await tryWith({});
  await expect(page.getByText("this server's log tells its operator why")).toBeVisible();
  await expect.poll(server.output).toContain('The provider in OIDC_ISSUER refused the connection');
  await signIn(page, server.url, email);
  await expect(page).toHaveURL(home);
});

test('a test mail and a test of the webhook say what became of them', async ({ page, start }) => {
  let isRefusing = true;
  const mailbox = await openMailbox({
    onMailFrom: (_from, _session, done) => done(isRefusing ? new Error('Not yours') : undefined),
  });
  const receiver = await openReceiver(() => (isRefusing ? 404 : 200));
  try {
    const server = await start({ SMTP_URL: mailbox.url, TESSERA_PRIVATE_WEBHOOKS: 'true' });
    const { email, home } = await setUp(server);
    await signIn(page, server.url, email);
    await page.waitForURL(home);
    await page.goto(`${home}/settings/alerts`);
    await page.getByLabel('Webhook').fill(receiver.url);
    await page.getByRole('button', { name: 'Save' }).click();
    const tests = card(page, 'Send a test');
    const sendBoth = async () => {
      for (const name of ['Send a test mail', 'Send a test to the webhook'])
        await tests.getByRole('button', { name }).dblclick();
    };

    await sendBoth();
    await expect(tests.getByRole('alert')).toHaveText([/Set TESSERA_MAIL_FROM.*Not yours/, /answered 404/]);
    await expectUsable(page);
    isRefusing = false;
    await sendBoth();
    await expect(tests.getByRole('status')).toHaveText(['The mail server took it.', 'The webhook took it.']);
    expect([mailbox.to(email).length, receiver.received.length]).toEqual([1, 1]);
  } finally {
    receiver.close();
    await mailbox.close();
  }
});
