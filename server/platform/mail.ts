import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { errorCode } from '@/db/connect';
import { PreconditionError } from '@/db/precondition-error';
import { log } from './log';
import { mailProblem } from './mail-problem';
import { Refusal } from './refusal';
import type { Settings } from './settings';

/** Plain text only, so that nothing a user wrote can become markup. Refuses in words that name the setting. */
export type SendMail = (mail: {
  to: string;
  subject: string;
  text: string;
  headers?: Record<string, string>;
}) => Promise<void>;

const TIMEOUT_MS = 10_000;
/** It holds up the start. */
const PROBE_MS = 3000;

const IN_CLEAR =
  'SMTP_URL has a password, which would be sent in clear: the mail server offers no STARTTLS, or ignoreTLS is set. Use smtps://, a port with STARTTLS, or no password.';

export function mailSender(settings: Settings, lenient: boolean): SendMail | undefined {
  const server = mailServer(settings, lenient, TIMEOUT_MS);
  if (!server) return undefined;
  const from = senderOf(settings);
  return async ({ to, ...mail }) => {
    const { createTransport } = await import('nodemailer');
    try {
      // As an object, an address with a comma in it is not read as two.
      await createTransport(server.href).sendMail({ ...mail, from, to: { name: '', address: to } });
    } catch (error) {
      // Not a 503, which stands for this server's own failure: a proxy would send the request to the next.
      throw new Refusal('conflict', mailProblem(error, server, from));
    }
  };
}

/** Connects and signs in, and logs what stands in the way. */
export async function tryMailServer(settings: Settings, lenient: boolean): Promise<void> {
  const server = mailServer(settings, lenient, TIMEOUT_MS);
  if (!server) return;
  await verify(server).catch((error: unknown) =>
    log.warn(`Mail cannot be sent for now. ${mailProblem(error, server, senderOf(settings))}`),
  );
}

/** Tells the operator at the start, rather than by a mail that fails. */
export async function checkMail(settings: Settings, lenient: boolean): Promise<void> {
  const asGiven = mailServer(settings, true, PROBE_MS);
  if (!asGiven || !(await exposesPassword(asGiven))) return;
  if (!lenient) throw new PreconditionError(IN_CLEAR);
  log.warn(IN_CLEAR);
}

/** Asks the server for STARTTLS, without signing in. One that is away gets the benefit of the doubt. */
async function exposesPassword(server: URL): Promise<boolean> {
  const isSet = (option: string): boolean => /^(?!false$|0$)./.test(server.searchParams.get(option) ?? '');
  const isSecure = server.searchParams.has('secure') ? isSet('secure') : server.protocol === 'smtps:';
  if (!server.password || isSecure) return false;
  if (isSet('ignoreTLS')) return true;

  requireTls(Object.assign(server, { username: '', password: '' }));
  return verify(server).then(
    () => false,
    (error: unknown) => errorCode(error) === 'ETLS' && isPermanent(error),
  );
}

async function verify(server: URL): Promise<void> {
  const { createTransport } = await import('nodemailer');
  await createTransport(server.href).verify();
}

function isPermanent(error: unknown): boolean {
  return error instanceof Error && 'responseCode' in error && Number(error.responseCode) >= 500;
}

function senderOf({ mailFrom, url }: Settings): string {
  return mailFrom ?? `Tessera <tessera@${new URL(url).hostname}>`;
}

/** SMTP_URL with our defaults. A password goes over TLS or not at all, unless the installation is `lenient`. */
function mailServer(settings: Settings, lenient: boolean, timeoutMs: number): URL | undefined {
  if (!settings.smtpUrl) return undefined;
  const server = new URL(settings.smtpUrl);
  // That port is reserved for TLS from the first byte.
  if (server.port === '465' && !server.searchParams.has('secure')) server.protocol = 'smtps:';
  const defaults = {
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
    name: greetingName(hostname(), settings),
  };
  for (const [name, value] of Object.entries(defaults))
    if (!server.searchParams.has(name)) server.searchParams.set(name, String(value));
  if (server.password && !lenient) requireTls(server);
  return server;
}

/** For EHLO. Relays want a full name, and on a machine without one nodemailer would say [127.0.0.1]. */
export function greetingName(machine: string, { url, mailFrom }: Pick<Settings, 'url' | 'mailFrom'>): string {
  const publicHost = new URL(url).hostname;
  const isFull = (name = ''): boolean =>
    name.includes('.') && !isIP(name) && !/\.(local|localdomain|localhost|internal|lan)$/.test(name);
  const name = [machine, publicHost, /@([\w.-]+)>?$/.exec(mailFrom ?? '')?.[1]].find(isFull);
  return name ?? (isIP(publicHost) && !publicHost.startsWith('127.') ? `[${publicHost}]` : machine);
}

function requireTls({ searchParams }: URL): void {
  searchParams.set('requireTLS', 'true');
  // Either would overrule it.
  for (const name of ['ignoreTLS', 'opportunisticTLS']) searchParams.delete(name);
}
