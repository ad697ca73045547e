import { decodeJwt } from 'jose';
import NextAuth, {
  type Account,
  AuthError,
  CredentialsSignin,
  customFetch,
  type NextAuthConfig,
  type NextAuthResult,
} from 'next-auth';
import type { Provider } from 'next-auth/providers';
import Credentials from 'next-auth/providers/credentials';
import GitHub from 'next-auth/providers/github';
import { admit, type Identity, userIdOf } from '@/server/accounts/users/identities';
import { type EmailClaims, type Vouched, vouchedEmail } from '@/server/accounts/users/oidc-email';
import {
  discover,
  type OidcProvider,
  readUserinfo,
  requestTokens,
} from '@/server/accounts/users/oidc-provider';
import {
  endSession,
  SESSION_LIFETIME,
  sessionCookie,
  type SessionToken,
  startSession,
} from '@/server/accounts/users/sessions';
import { explainFailure, REFUSAL_ADVICE } from '@/server/accounts/users/sign-in-advice';
import { checkCredentials } from '@/server/accounts/users/sign-in';
import { pageServices, type Services } from '@/server/boot/services';
import { log, logError } from '@/server/platform/log';
import type { RefusalCode } from '@/server/platform/refusal';
import { readOrigin } from '@/server/platform/request-origin';
import { required } from '@/server/platform/required';
import type { Settings } from '@/server/platform/settings';

/** Pages have their own copy of the Refusal class, so its code tells it. */
const PASSWORD_REFUSALS: unknown[] = ['rate_limited', 'forbidden', 'unauthenticated'] satisfies RefusalCode[];

type Oidc = NonNullable<Settings['oidc']>;

/** What the OIDC provider says of itself, or why it did not. Undefined where a request has no need to ask. */
type Discovery = OidcProvider | Error | undefined;

function oidcProviderOf(oidc: Oidc, found: Discovery): Provider {
  return {
    id: 'oidc',
    type: 'oidc',
    ...oidc,
    // Tokens are checked against the provider's own spelling.
    issuer: found && !(found instanceof Error) ? found.issuer : oidc.issuer,
    checks: ['pkce', 'state', 'nonce'],
    // `requestTokens` adds the secret.
    client: { token_endpoint_auth_method: 'none' },
    async [customFetch](_url, init) {
      if (found instanceof Error) throw found;
      const provider = required(found, "the provider's configuration");
      if (init?.body instanceof URLSearchParams) return requestTokens(oidc, provider, init.body);
      // next-auth insists on a userinfo endpoint, although it is not the one to call it.
      return Response.json({ ...provider, userinfo_endpoint: provider.userinfo_endpoint ?? provider.issuer });
    },
  };
}

function providersOf({ db, settings: { github, oidc, ssoOnly } }: Services, found: Discovery): Provider[] {
  const password = Credentials({
    // The id is the new session's, which must begin under the very password that was checked.
    async authorize(input, { headers }) {
      try {
        const user = await checkCredentials(db, input, readOrigin((name) => headers.get(name)).address);
        return user ? { id: await startSession(db, user.id, user.passwordHash) } : null;
      } catch (error) {
        const code = error instanceof Error && 'code' in error && error.code;
        throw PASSWORD_REFUSALS.includes(code) ? Object.assign(new CredentialsSignin(), { code }) : error;
      }
    },
  });
  const providers: Provider[] = ssoOnly ? [] : [password];
  if (github) providers.push(GitHub({ ...github, checks: ['pkce', 'state'] }));
  if (oidc) providers.push(oidcProviderOf(oidc, found));
  return providers;
}

async function emailOf({ oidc }: Settings, account: Account, found: Discovery): Promise<Vouched> {
  if (account.provider === 'github') return githubEmailOf(account);
  if (!oidc || !found || found instanceof Error) throw new Error('The provider was not discovered.');
  // next-auth has validated the token by now.
  const idToken = decodeJwt<EmailClaims>(required(account.id_token, 'the ID token'));
  const userinfo = await readUserinfo(found, account.access_token, account.providerAccountId);
  return vouchedEmail(userinfo, idToken, oidc.trustEmail);
}

/** The address on a GitHub profile says nothing of being verified, so its list of addresses is asked. */
async function githubEmailOf(account: Account): Promise<Vouched> {
  const response = await fetch('https://api.github.com/user/emails', {
    headers: { authorization: `Bearer ${account.access_token}` },
  });
  const emails = response.ok
    ? ((await response.json()) as { email: string; primary: boolean; verified: boolean }[])
    : [];
  const email = emails.find(({ primary, verified }) => primary && verified)?.email;
  return email ? { email } : { problem: 'unverified' };
}

/** Only a sign-in with OIDC asks that provider, so passwords work while it is down. */
async function configure(provider: unknown, query?: URLSearchParams): Promise<NextAuthConfig> {
  const services = pageServices();
  const { db, settings } = services;
  const found =
    provider === 'oidc' && settings.oidc
      ? await discover(settings.oidc).catch((error: unknown) => error as Error)
      : undefined;
  const { name, secure, secret } = sessionCookie(services);
  const identityOf = ({ provider, providerAccountId }: Account): Identity => ({
    issuer: provider === 'github' ? provider : required(settings.oidc, 'OIDC settings').issuer,
    subject: providerAccountId,
  });
  return {
    secret,
    trustHost: true,
    pages: { signIn: '/sign-in', error: '/sign-in' },
    // The token only names a row of `sessions`. Passwords do not work with next-auth's own database sessions.
    session: { strategy: 'jwt', maxAge: SESSION_LIFETIME / 1000 },
    cookies: { sessionToken: { name, options: { httpOnly: true, sameSite: 'lax', path: '/', secure } } },
    providers: providersOf(services, found),
    callbacks: {
      async signIn({ account }) {
        if (!account || account.type === 'credentials') return true;
        const refusal = await admit(services, identityOf(account), await emailOf(settings, account, found));
        const advice = refusal && REFUSAL_ADVICE.get(refusal);
        if (advice) log.warn(`A sign-in was refused. ${advice}`);
        return refusal ? `/sign-in?error=${refusal}` : true;
      },
      async jwt({ token, user, account }) {
        if (!account) return token;
        if (account.type === 'credentials')
          return { sid: required(user.id, 'the session') } satisfies SessionToken;
        const userId = required(await userIdOf(db, identityOf(account)), 'the user');
        return { sid: await startSession(db, userId), sso: true } satisfies SessionToken;
      },
    },
    events: {
      async signOut(message) {
        if ('token' in message && typeof message.token?.sid === 'string')
          await endSession(db, message.token.sid);
      },
    },
    logger: {
      error(error) {
        // next-auth keeps the cause one level down, and its own message is only a link.
        const cause = (error instanceof AuthError && error.cause?.err) || error;
        if (!(error instanceof CredentialsSignin))
          logError(cause, explainFailure(cause, provider, query, settings));
      },
    },
  };
}

export const { handlers, signOut } = NextAuth((request) =>
  configure(request?.nextUrl.pathname.split('/').at(-1), request?.nextUrl.searchParams),
);

export const signIn: NextAuthResult['signIn'] = (provider, ...rest) =>
  NextAuth(() => configure(provider)).signIn(provider, ...rest);
