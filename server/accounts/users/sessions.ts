import { and, eq, gt, isNull, lt, sql } from 'drizzle-orm';
import { getToken } from 'next-auth/jwt';
import type { Db } from '@/db/connect';
import { sessions, users } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { DAY } from '@/server/platform/time/days';
import { refuseIfDisabled } from './policy';

export const SESSION_LIFETIME = 30 * DAY;

/** Someone who is signed in. */
export interface Visitor {
  id: string;
  email: string;
  verified: boolean;
  sessionId: string;
}

/** What the cookie holds, encrypted. */
export interface SessionToken {
  sid: string;
  /** Whether it was begun at a sign-in provider. */
  sso?: boolean;
}

export interface SessionCookie {
  name: string;
  secure: boolean;
  secret: string;
}

export function sessionCookie({ settings, vault }: { settings: Settings; vault: Vault }): SessionCookie {
  const { protocol, port } = new URL(settings.url);
  const secure = protocol === 'https:';
  // Browsers send a host's cookies to all its ports, so instances side by side need names of their own.
  // None may begin with another: next-auth takes every cookie that begins with the name for a piece of it.
  const name = `${secure ? '__Host-' : ''}tessera${port && `-${port}`}-session`;
  return { name, secure, secret: vault.keyFor('sessions').toString('base64url') };
}

/** `passwordHash` is the one that a password was checked against, which may have been replaced since. */
export function startSession(pool: Db, userId: string, passwordHash?: string | null): Promise<string> {
  return pool.transaction(async (db) => {
    // A reset or a disabling waits for this lock, and then ends the new session with the others.
    const [user] = await db.select().from(users).where(eq(users.id, userId)).for('share');
    if (!user || (passwordHash !== undefined && passwordHash !== user.passwordHash))
      throw new Refusal('unauthenticated', 'The account has just changed. Sign in again.');
    refuseIfDisabled(user);
    await db.delete(sessions).where(and(eq(sessions.userId, userId), lt(sessions.expiresAt, sql`now()`)));
    const [session] = await db
      .insert(sessions)
      .values({ userId, expiresAt: new Date(Date.now() + SESSION_LIFETIME) })
      .returning();
    return required(session, 'the new session').id;
  });
}

export async function endSession(db: Db, sessionId: string): Promise<void> {
  await db.delete(sessions).where(eq(sessions.id, sessionId));
}

/** Looks the session up on every request, so that ending it takes effect at once. */
export async function visitorOf(
  deps: { db: Db; settings: Settings; vault: Vault },
  cookie: string | null | undefined,
): Promise<Visitor | undefined> {
  const { name, secret } = sessionCookie(deps);
  const token = await getToken({ req: { headers: { cookie: cookie ?? '' } }, cookieName: name, secret });
  if (typeof token?.sid !== 'string') return undefined;
  if (deps.settings.ssoOnly && token.sso !== true) return undefined;
  const [visitor] = await deps.db
    .select({ id: users.id, email: users.email, verified: users.verified, sessionId: sessions.id })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(and(eq(sessions.id, token.sid), gt(sessions.expiresAt, sql`now()`), isNull(users.disabledAt)));
  return visitor;
}
