import NextAuth, { type NextAuthConfig } from 'next-auth';
import Credentials from 'next-auth/providers/credentials';
import { pageServices } from '@/server/runtime/services';
import { endSession, SESSION_LIFETIME, sessionCookie, startSession } from '@/server/teams/sessions';
import { checkCredentials } from '@/server/teams/sign-in';

function configure(): NextAuthConfig {
  const services = pageServices();
  const { db } = services;
  const { name, secure, secret } = sessionCookie(services);
  return {
    secret,
    trustHost: true,
    pages: { signIn: '/sign-in', error: '/sign-in' },
    // The token only names a row of `sessions`. Passwords do not work with next-auth's own database sessions.
    session: { strategy: 'jwt', maxAge: SESSION_LIFETIME / 1000 },
    cookies: { sessionToken: { name, options: { httpOnly: true, sameSite: 'lax', path: '/', secure } } },
    providers: [Credentials({ authorize: async (input) => (await checkCredentials(db, input)) ?? null })],
    callbacks: {
      jwt: async ({ token, user, trigger }) =>
        trigger === 'signIn' && user.id ? { sid: await startSession(db, user.id) } : token,
    },
    events: {
      async signOut(message) {
        if ('token' in message && typeof message.token?.sid === 'string')
          await endSession(db, message.token.sid);
      },
    },
    logger: { error: (error) => error.name.includes('CredentialsSignin') || console.error(error) },
  };
}

export const { handlers, signIn, signOut } = NextAuth(configure);
