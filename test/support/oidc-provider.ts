import Provider from 'oidc-provider';
import { freePort } from './processes';

export interface Claims {
  email?: string;
  email_verified?: boolean | string;
}

/** A real OIDC provider on loopback, and the settings of a server that uses it. */
export async function openProvider() {
  const [issuerPort, port] = [await freePort(), await freePort()];
  const issuer = `http://127.0.0.1:${issuerPort}`;
  let login = { accountId: '', userinfo: {}, id_token: {} };
  let logins = 0;
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'tessera',
        client_secret: 'secret',
        redirect_uris: [`http://127.0.0.1:${port}/api/auth/callback/oidc`],
      },
    ],
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    conformIdTokenClaims: false,
    features: { devInteractions: { enabled: false } },
    findAccount: (_, sub) => ({ accountId: sub, claims: (use) => ({ sub, ...login[use] }) }),
  });
  // In place of a login page: whoever comes is `login`, and consents.
  provider.use(async (context, next) => {
    if (!context.path.startsWith('/interaction/')) return next();
    const { accountId } = login;
    const grant = new provider.Grant({ accountId, clientId: 'tessera' });
    grant.addOIDCScope('openid email profile');
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    context.redirect(await provider.interactionResult(context.req, context.res, result));
  });
  const listener = provider.listen(issuerPort, '127.0.0.1');
  return {
    env: {
      PORT: String(port),
      OIDC_ISSUER: issuer,
      OIDC_CLIENT_ID: 'tessera',
      OIDC_CLIENT_SECRET: 'secret',
      OIDC_NAME: 'Acme ID',
    },
    /** A new subject each time, since the address of a known one is not looked at again. */
    nextLogin(userinfo: Claims, idToken: Claims = {}) {
      login = { accountId: `user-${++logins}`, userinfo, id_token: idToken };
    },
    close: () => void listener.close(),
  };
}
