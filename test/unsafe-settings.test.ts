import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkMail, mailSender } from '@/server/platform/mail';
import { newCheck } from '@/server/platform/secrets/secret-check';
import { weaknessOf } from '@/server/platform/secrets/secret-strength';
import { Vault } from '@/server/platform/secrets/vault';
import { readSettings } from '@/server/platform/settings';
import { emptyDatabase, freePort, freshDatabase, runCli, startServer, TEST_SECRET, withSql } from './support';
import { openDashboard } from './support/dashboard';
import { openMailbox } from './support/mailbox';

async function mailServer(options = {}, query = '') {
  const mailbox = await openMailbox(options);
  onTestFinished(() => mailbox.close());
  const SMTP_URL = mailbox.url.replace('//', '//me:hunter2@') + query;
  return { ...mailbox, SMTP_URL, settings: readSettings({ SMTP_URL }) };
}
const mail = { to: 'a@example.com', subject: 'Hello', text: 'Hello' };

/** The database that release 0.1.0 left. */
async function released() {
  const env = { DATABASE_URL: await emptyDatabase() };
  const backup = join(import.meta.dirname, 'compatibility/releases/0.1.0/database.gz');
  expect(await runCli(['restore', backup], env)).toMatchObject({ code: 0 });
  return { ...env, TESSERA_ROLES: 'ingest' };
}

test('a secret is weak if it is short or repeats itself', () => {
  const weak = [
    'x',
    'changeme',
    'secret'.padEnd(40),
    'a'.repeat(64),
    'password'.repeat(4),
    `${'0'.repeat(31)}1`,
  ];
  expect(weak.filter((secret) => !weaknessOf(secret))).toEqual([]);
  expect([TEST_SECRET, '9f86d081884c7d65', 'four plain words suffice'].filter(weaknessOf)).toEqual([]);
});

test('a new installation refuses a weak secret, also the second time and by way of reset-secret', async () => {
  const env = { DATABASE_URL: await freshDatabase(), PORT: String(await freePort()) };
  const refusal = { code: 1, stderr: expect.stringMatching(/^TESSERA_SECRET is weak.*openssl rand/) };
  for (const command of [['start'], ['reset-secret', '--revoke-links'], ['start']])
    expect(await runCli(command, { ...env, TESSERA_SECRET: 'x' })).toMatchObject(refusal);
  expect(await runCli(['status'], env)).toMatchObject({ code: 0, stderr: '' });
});

test('an old installation runs under a weak secret, with a warning', async () => {
  const env = { ...(await released()), TESSERA_SECRET: 'x' };
  expect(await runCli(['reset-secret', '--revoke-links'], env)).toMatchObject({ code: 0 });
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  await expect.poll(server.output, { timeout: 20_000 }).toMatch(/TESSERA_SECRET is weak.*rotate-secret/);
});

test('a newline after the secret counts only for a database that was set up with it', async () => {
  const [bare, withNewline] = [TEST_SECRET, `${TEST_SECRET}\n`];
  const DATABASE_URL = await freshDatabase();
  const status = async (TESSERA_SECRET: string) =>
    (await runCli(['status'], { DATABASE_URL, TESSERA_SECRET })).code;
  expect([await status(withNewline), await status(bare)]).toEqual([0, 0]);
  await withSql(
    DATABASE_URL,
    (sql) => sql`update installation set secret_check = ${newCheck(new Vault(withNewline))}`,
  );
  expect([await status(withNewline), await status(bare)]).toEqual([0, 1]);
});

test.each(['', '?ignoreTLS=true', '?requireTLS=false', '?opportunisticTLS=true'])(
  'the password of smtp://…%s is never sent to a server without STARTTLS',
  async (query) => {
    const { settings, signIns } = await mailServer({}, query);
    await expect(checkMail(settings, false)).rejects.toThrow('would be sent in clear');
    await expect(mailSender(settings, false)(mail)).rejects.toThrow('STARTTLS');
    expect(signIns).toEqual([]);
  },
);

test('with STARTTLS the password goes encrypted, and a mail server that is away stops no start', async () => {
  const { settings, signIns, to, close } = await mailServer(
    { startTls: true },
    '?tls.rejectUnauthorized=false',
  );
  await checkMail(settings, false);
  await mailSender(settings, false)(mail);
  expect([signIns, to(mail.to).length]).toEqual([[{ password: 'hunter2', secure: true }], 1]);
  await close();
  await expect(checkMail(settings, false)).resolves.toBeUndefined();
});

test('a password in clear stops the start of a new installation, also the second time', async () => {
  const { SMTP_URL } = await mailServer();
  const env = { SMTP_URL, DATABASE_URL: await freshDatabase(), PORT: String(await freePort()) };
  for (let start = 0; start < 2; start++) {
    const { code, stderr } = await runCli(['start'], env);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^SMTP_URL has a password/)]);
    expect(stderr).not.toContain('hunter2');
  }
});

test('an old installation goes on sending its password in clear, with a warning', async () => {
  const { SMTP_URL, signIns } = await mailServer();
  const env = { ...(await released()), SMTP_URL };
  const [server, dashboard] = await Promise.all([startServer(env), openDashboard(env)]);
  onTestFinished(() => Promise.all([server.stop(), dashboard.close()]));
  await expect.poll(server.output, { timeout: 20_000 }).toContain('would be sent in clear');
  await dashboard.services.sendMail(mail);
  expect(signIns).toEqual([{ password: 'hunter2', secure: false }]);
});
