import Provider from 'oidc-provider';
import { freePort } from './processes';

export interface Claims {
  email?: string;
  email_verified?: boolean | string;
  upn?: string;
}

/** How providers differ. A test may change these between sign-ins. */
export interface Quirks {
  userinfo?: 'absent' | 'refusing';
  /** The one method that the token endpoint takes. */
  only?: 'client_secret_basic' | 'client_secret_post';
  /** It does not say which methods it takes. */
  unlisted?: boolean;
}

/** A real OIDC provider on loopback, and the settings of a server that uses it. */
export async function openProvider({ lastSlash = false, authMethod = 'client_secret_basic' } = {}) {
  const [issuerPort, port] = [await freePort(), await freePort()];
  const issuer = `http://127.0.0.1:${issuerPort}`;
  let login = { accountId: '', userinfo: {}, id_token: {} };
  let logins = 0;
  let quirks: Quirks = {};
  const provider = new Provider(lastSlash ? `${issuer}/` : issuer, {
    clients: [
      {
        client_id: 'tessera',
        client_secret: 'secret',
        token_endpoint_auth_method: authMethod,
        redirect_uris: [`http://127.0.0.1:${port}/api/auth/callback/oidc`],
      },
    ],
    claims: { email: ['email', 'email_verified'], profile: ['name', 'upn'] },
    conformIdTokenClaims: false,
    features: { devInteractions: { enabled: false } },
    findAccount: (_, sub) => ({ accountId: sub, claims: (use) => ({ sub, ...login[use] }) }),
  });
  provider.use(async (context, next) => {
    const { userinfo, only, unlisted } = quirks;
    const method = context.get('authorization') ? 'client_secret_basic' : 'client_secret_post';
    if ((context.path === '/me' && userinfo) || (context.path === '/token' && only && only !== method))
      return void Object.assign(context, { status: 401, body: { error: 'invalid_client' } });
    await next();
    if (!context.path.startsWith('/.well-known/')) return;
    if (userinfo === 'absent') delete context.body.userinfo_endpoint;
    if (only) context.body.token_endpoint_auth_methods_supported = unlisted ? undefined : [only];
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
    nextLogin(userinfo: Claims, idToken: Claims = {}, newQuirks: Quirks = {}) {
      quirks = newQuirks;
      login = { accountId: `user-${++logins}`, userinfo, id_token: idToken };
    },
    close: () => void listener.close().closeAllConnections(),
  };
}
