import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/**
 * A real SMTP server on loopback. With `startTls` it offers that, under a certificate that nobody trusts. Other options
 * are smtp-server's own.
 */
export async function openMailbox({ startTls = false, ...options } = {}) {
  const signIns: { password: string; secure: boolean }[] = [];
  const mails: { to: string[]; text: string }[] = [];
  const smtp = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: startTls ? [] : ['STARTTLS'],
    disableReverseLookup: true,
    onAuth({ username, password }, { secure }, done) {
      signIns.push({ password, secure });
      done(null, { user: username });
    },
    async onData(stream, { envelope }, done) {
      // Undoes quoted-printable, for ASCII.
      const body = (await text(stream))
        .replace(/=\r\n/g, '')
        .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), text: body });
      done();
    },
    ...options,
  });
  // A client that distrusts the certificate hangs up in the handshake.
  smtp.on('error', () => undefined);
  const listener = smtp.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return {
    url: `smtp://127.0.0.1:${listener.address().port}`,
    signIns,
    to: (address: string) => mails.filter(({ to }) => to.includes(address)).map((mail) => mail.text),
    close: () => new Promise((resolve) => smtp.close(resolve)),
  };
}
