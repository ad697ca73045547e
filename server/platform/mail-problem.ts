import { networkProblem, TRUST_ADVICE } from './network-problem';

/** What nodemailer adds to its errors. */
interface SmtpError extends Error {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

const SERVER = 'The mail server in SMTP_URL';
const CHECK = 'Check its host and port.';

/** Says why a mail failed and what to change. A team's admins read it, so it names neither the host nor the login. */
export function mailProblem(error: unknown, server: URL, from: string): string {
  const failure: SmtpError = error instanceof Error ? error : new Error();
  const reply = failure.response?.replace(/\s+/g, ' ').trim().slice(0, 200);
  if (reply || failure.command === 'API') {
    const refusal = refusalIn(failure, from);
    return reply ? `${refusal} It answered "${reply}".` : refusal;
  }
  const problem = networkProblem(error);
  if (!problem) return `${SERVER} could not be used. ${CHECK}`;
  const advice: Record<string, string | false> = {
    not_tls: 'Use smtp:// in place of smtps://, which turns to TLS once it is connected.',
    silent:
      server.protocol === 'smtp:' &&
      `${CHECK} If that port starts with TLS, use smtps:// in place of smtp://.`,
    untrusted: TRUST_ADVICE,
    wrong_name: 'Use the name on its certificate.',
    expired: 'Have it renewed.',
  };
  return `${SERVER} ${problem.text}. ${advice[problem.kind] || CHECK}`;
}

function refusalIn({ code, command, responseCode = 0, message }: SmtpError, from: string): string {
  if (responseCode >= 400 && responseCode < 500) return `${SERVER} asks to try again later.`;
  if (code === 'EAUTH') return `${SERVER} refused the user and password. Correct them there.`;
  if (code === 'ETLS')
    return `${SERVER} offers no STARTTLS, and a password is not sent without it. Use smtps://, or a port with STARTTLS.`;
  if (responseCode === 530)
    return `${SERVER} wants TLS or a login. Write it as smtp://user:password@host:port.`;
  if (command === 'MAIL FROM' || message.startsWith('Invalid sender'))
    return `${SERVER} refused the sender, ${from}. Set TESSERA_MAIL_FROM to an address that it may send from.`;
  if (command === 'RCPT TO' || command === 'API')
    return `${SERVER} refused the recipient. Check that address, and that the server relays mail for this login.`;
  if (command === 'DATA')
    return `${SERVER} refused the message. Check that it may send from ${from}, or set TESSERA_MAIL_FROM.`;
  if (command === 'EHLO' || command === 'HELO')
    return `${SERVER} refused this machine's name. Add ?name= and a full host name to SMTP_URL.`;
  return `${SERVER} refused the connection, or is no mail server. ${CHECK}`;
}
