import type { Settings } from './settings';

/** Plain text only, so that nothing a user wrote can become markup. */
export type SendMail = (mail: { to: string; subject: string; text: string }) => Promise<void>;

const TIMEOUT_MS = 10_000;

export function mailSender({ smtpUrl, mailFrom, url }: Settings): SendMail | undefined {
  if (!smtpUrl) return undefined;
  const from = mailFrom ?? `Tessera <tessera@${new URL(url).hostname}>`;
  const server = new URL(smtpUrl);
  for (const name of ['connectionTimeout', 'greetingTimeout', 'socketTimeout']) {
    if (!server.searchParams.has(name)) server.searchParams.set(name, String(TIMEOUT_MS));
  }
  return async ({ to, ...mail }) => {
    const { createTransport } = await import('nodemailer');
    // As an object, an address with a comma in it is not read as two.
    await createTransport(server.href).sendMail({ ...mail, from, to: { name: '', address: to } });
  };
}
