import { expect, onTestFinished, test, vi } from 'vitest';
import { log } from '@/server/platform/log';
import { greetingName, mailSender, tryMailServer } from '@/server/platform/mail';
import { readSettings } from '@/server/platform/settings';
import { openMailbox } from './support/mailbox';

const ANY_CERTIFICATE = 'tls.rejectUnauthorized=false';
const mail = { to: 'a@example.com', subject: 'Hello', text: 'Hello' };
const refuse = (responseCode: number) => (_what, _session, done) =>
  done(Object.assign(new Error('No, thank you'), { responseCode }));

/** `$server` in the address stands for a mail server with these options. */
async function setUp(address: string, options = {}) {
  const mailbox = await openMailbox(options);
  onTestFinished(() => mailbox.close());
  const SMTP_URL = address.replace('$server', new URL(mailbox.url).host);
  const settings = readSettings({ SMTP_URL, TESSERA_URL: 'https://stats.example.com' });
  return { ...mailbox, settings, send: () => mailSender(settings, false)(mail) };
}

test.each([
  ['web-1', 'https://stats.example.com', undefined, 'stats.example.com'],
  ['laptop.local', 'https://stats.example.com:8443', undefined, 'stats.example.com'],
  ['web-1.example.com', 'https://stats.example.com', undefined, 'web-1.example.com'],
  ['web-1', 'http://localhost:3000', 'Stats <stats@example.com>', 'example.com'],
  ['web-1', 'http://192.0.2.7', undefined, '[192.0.2.7]'],
  ['web-1', 'http://127.0.0.1:3000', undefined, 'web-1'],
])('the machine %s at %s, sending from %s, greets as %s', (machine, url, mailFrom, name) => {
  expect(greetingName(machine, { url, mailFrom })).toBe(name);
});

test.each([
  ['smtp://$server', expect.stringMatching(/^[\w-]+(\.[\w-]+)+$/)],
  ['smtp://$server?name=relay.example.com', 'relay.example.com'],
])('%s greets with a full name', async (address, name) => {
  const names: string[] = [];
  const onMailFrom = (_from, session, done) => done(void names.push(session.hostNameAppearsAs));
  await (await setUp(address, { onMailFrom })).send();
  expect(names).toEqual([name]);
});

test.each([
  [`smtps://me@example.com:a/b+c#d?e@$server?${ANY_CERTIFICATE}\n`, { secure: true }],
  [`smtp://me%40example.com:a%2Fb+c%23d%3Fe@$server/?${ANY_CERTIFICATE}`, { startTls: true }],
])('%j signs in and delivers', async (address, options) => {
  const { send, signIns, to } = await setUp(address, options);
  await send();
  expect([signIns, to(mail.to).length]).toEqual([[{ password: 'a/b+c#d?e', secure: true }], 1]);
});

test.each([
  ['smtps://$server', { startTls: true }, 'Use smtp:// in place of smtps://'],
  ['smtp://$server?greetingTimeout=200', { secure: true }, 'use smtps:// in place of smtp://'],
  ['smtp://$server', { startTls: true }, 'has a certificate that'],
  [
    `smtp://me:hunter2@$server?${ANY_CERTIFICATE}`,
    { startTls: true, onAuth: refuse(535) },
    'user and password',
  ],
])('%s before %j is explained at the start and at each mail', async (address, options, advice) => {
  const { send, settings } = await setUp(address, options);
  const warn = vi.spyOn(log, 'warn').mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  await tryMailServer(settings, false);
  const message = await send().catch((error) => error.message);
  expect(message).toContain(advice);
  expect(message).toMatch(/^The mail server in SMTP_URL (?!.*(hunter2|127\.0|SSL routines))/);
  expect(warn.mock.calls).toEqual([[`Mail cannot be sent for now. ${message}`]]);
});

test.each([
  [{ onMailFrom: refuse(553) }, /tessera@stats\.example\.com.*Set TESSERA_MAIL_FROM.*"553 No, thank you"/],
  [{ onRcptTo: refuse(550) }, /refused the recipient/],
  [{ onRcptTo: refuse(451) }, /try again later/],
  [{ authOptional: false }, /wants TLS or a login/],
])('a refusal of the envelope is put in words: %#', async (options, advice) => {
  await expect((await setUp('smtp://$server', options)).send()).rejects.toThrow(advice);
});
