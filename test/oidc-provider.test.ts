import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { checkProvider } from '@/server/accounts/users/oidc-provider';
import { log } from '@/server/platform/log';
import { readSettings } from '@/server/platform/settings';
import { openProvider } from './support/oidc-provider';

let provider: Awaited<ReturnType<typeof openProvider>>;
beforeAll(async () => void (provider = await openProvider()));
afterAll(() => provider.close());

async function warningsAtStart(issuer: (own: string) => string, OIDC_CLIENT_SECRET = 'secret') {
  const warn = vi.spyOn(log, 'warn').mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  await checkProvider(
    readSettings({ ...provider.env, OIDC_ISSUER: issuer(provider.env.OIDC_ISSUER), OIDC_CLIENT_SECRET }),
  );
  return warn.mock.calls.flat();
}

test.each(['', '/', '/.well-known/openid-configuration'])('the issuer may end in %j', async (end) => {
  expect(await warningsAtStart((own) => own + end)).toEqual([]);
});

test.each<[RegExp, (own: string) => string, string?]>([
  [/Check OIDC_CLIENT_ID and OIDC_CLIENT_SECRET/, (own) => own, 'wrong'],
  [/answered 404.*Set OIDC_ISSUER/, (own) => `${own}/realm`],
  [
    /calls itself http:\/\/127\.0\.0\.1:\d+\. Set OIDC_ISSUER/,
    (own) => own.replace('127.0.0.1', 'localhost'),
  ],
  [/OIDC_ISSUER does not speak TLS/, (own) => own.replace('http', 'https')],
])('the start warns: %s', async (advice, issuer, secret) => {
  expect(await warningsAtStart(issuer, secret)).toEqual([expect.stringMatching(advice)]);
});

test('a provider may hold Tessera to client_secret_jwt', async () => {
  const strict = await openProvider({ authMethod: 'client_secret_jwt' });
  onTestFinished(strict.close);
  const issuer = () => strict.env.OIDC_ISSUER;
  expect(await warningsAtStart(issuer)).toEqual([]);
  expect(await warningsAtStart(issuer, 'wrong')).toEqual([expect.stringContaining('OIDC_CLIENT_SECRET')]);
});
