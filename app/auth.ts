import { decodeJwt } from 'jose';
import NextAuth, {
  type Account,
  AuthError,
  CredentialsSignin,
  type NextAuthConfig,
  type Profile,
} from 'next-auth';
import type { Provider } from 'next-auth/providers';
import Credentials from 'next-auth/providers/credentials';
import GitHub from 'next-auth/providers/github';
import { admit, type Identity, userIdOf } from '@/server/accounts/users/identities';
import { type EmailClaims, vouchedEmail } from '@/server/accounts/users/oidc-email';
import {
  endSession,
  SESSION_LIFETIME,
  sessionCookie,
  type SessionToken,
  startSession,
} from '@/server/accounts/users/sessions';
import { checkCredentials } from '@/server/accounts/users/sign-in';
import { pageServices, type Services } from '@/server/boot/services';
import { logError } from '@/server/platform/log';
import type { RefusalCode } from '@/server/platform/refusal';
import { readOrigin } from '@/server/platform/request-origin';
import { required } from '@/server/platform/required';
import type { Settings } from '@/server/platform/settings';

/** Pages have their own copy of the Refusal class, so its code tells it. */
const PASSWORD_REFUSALS: unknown[] = ['rate_limited', 'forbidden', 'unauthenticated'] satisfies RefusalCode[];

function providersOf({ db, settings: { github, oidc, ssoOnly } }: Services): Provider[] {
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
  // Many providers give the address only at their userinfo endpoint, which `idToken: false` asks.
  if (oidc)
    providers.push({ id: 'oidc', type: 'oidc', ...oidc, idToken: false, checks: ['pkce', 'state', 'nonce'] });
  return providers;
}

async function verifiedEmailOf(
  { oidc }: Settings,
  account: Account,
  profile: Profile | undefined,
): Promise<unknown> {
  if (account.provider === 'github') return githubEmailOf(account);
  // next-auth has validated the token by now.
  const idToken = decodeJwt<EmailClaims>(required(account.id_token, 'the ID token'));
  return vouchedEmail(profile ?? {}, idToken, required(oidc, 'OIDC settings').trustEmail);
}

/** The address on a GitHub profile says nothing of being verified, so its list of addresses is asked. */
async function githubEmailOf(account: Account): Promise<unknown> {
  const response = await fetch('https://api.github.com/user/emails', {
    headers: { authorization: `Bearer ${account.access_token}` },
  });
  const emails = response.ok
    ? ((await response.json()) as { email: string; primary: boolean; verified: boolean }[])
    : [];
  return emails.find(({ primary, verified }) => primary && verified)?.email;
}

function configure(): NextAuthConfig {
  const services = pageServices();
  const { db, settings } = services;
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
    providers: providersOf(services),
    callbacks: {
      async signIn({ account, profile }) {
        if (!account || account.type === 'credentials') return true;
        const refusal = await admit(
          services,
          identityOf(account),
          await verifiedEmailOf(settings, account, profile),
        );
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
        const cause = error instanceof AuthError ? error.cause?.err : undefined;
        if (!(error instanceof CredentialsSignin)) logError(cause ?? error, 'A sign-in failed');
      },
    },
  };
}

export const { handlers, signIn, signOut } = NextAuth(configure);
