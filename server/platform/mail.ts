import { errorCode } from '@/db/connect';
import { PreconditionError } from '@/db/precondition-error';
import { log } from './log';
import type { Settings } from './settings';

/** Plain text only, so that nothing a user wrote can become markup. */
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

/** A password goes over TLS or not at all, unless the installation is `lenient`. */
export function mailSender({ smtpUrl, mailFrom, url }: Settings, lenient: boolean): SendMail | undefined {
  if (!smtpUrl) return undefined;
  const from = mailFrom ?? `Tessera <tessera@${new URL(url).hostname}>`;
  const server = withTimeouts(smtpUrl, TIMEOUT_MS);
  if (server.password && !lenient) requireTls(server);
  return async ({ to, ...mail }) => {
    const { createTransport } = await import('nodemailer');
    // As an object, an address with a comma in it is not read as two.
    await createTransport(server.href).sendMail({ ...mail, from, to: { name: '', address: to } });
  };
}

/** Tells the operator at the start, rather than by a mail that fails. */
export async function checkMail({ smtpUrl }: Pick<Settings, 'smtpUrl'>, lenient: boolean): Promise<void> {
  if (!smtpUrl || !(await exposesPassword(withTimeouts(smtpUrl, PROBE_MS)))) return;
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
  const { createTransport } = await import('nodemailer');
  return createTransport(server.href)
    .verify()
    .then(
      () => false,
      (error: unknown) => errorCode(error) === 'ETLS' && isPermanent(error),
    );
}

function isPermanent(error: unknown): boolean {
  return error instanceof Error && 'responseCode' in error && Number(error.responseCode) >= 500;
}

function withTimeouts(smtpUrl: string, ms: number): URL {
  const server = new URL(smtpUrl);
  for (const name of ['connectionTimeout', 'greetingTimeout', 'socketTimeout']) {
    if (!server.searchParams.has(name)) server.searchParams.set(name, String(ms));
  }
  return server;
}

function requireTls({ searchParams }: URL): void {
  searchParams.set('requireTLS', 'true');
  // Either would overrule it.
  for (const name of ['ignoreTLS', 'opportunisticTLS']) searchParams.delete(name);
}
