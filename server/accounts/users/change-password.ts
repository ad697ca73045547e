import { and, eq, gt, ne, type SQL, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { passwordResets } from '@/db/schema/accounts';
import { sessions, users } from '@/db/schema/teams';
import { logError } from '@/server/platform/log';
import type { SendMail } from '@/server/platform/mail';
import { invalid, Refusal } from '@/server/platform/refusal';
import { hashOfToken, newToken } from '@/server/platform/secrets/tokens';
import type { Settings } from '@/server/platform/settings';
import { HOUR } from '@/server/platform/time/days';
import { type Invitation, invitationsFrom } from '../teams/open-invitations';
import { attempt, forgetAttempts } from './attempts';
import { claimAccount } from './claim';
import { hashPassword, passwordMatches } from './passwords';
import { refuseIfDisabled, refuseIfSsoOnly } from './policy';
import type { Visitor } from './sessions';
import { findUser } from './users';

/** Mail programs break longer links. */
const MAX_NEXT_LENGTH = 300;

/** Someone who came through a sign-in provider may have no password to give. */
export async function confirmPassword(db: Db, { id, email }: Visitor, current: string): Promise<void> {
  const stored = (await findUser(db, email))?.passwordHash;
  if (!stored) return;
  const key = `password ${id} ${stored}`;
  await attempt(db, key, 10);
  if (!(await passwordMatches(current, stored))) throw invalid('current', 'That is not your password.');
  await forgetAttempts(db, key);
}

export async function changePassword(
  db: Db,
  visitor: Visitor,
  { current, password }: Record<'current' | 'password', string>,
): Promise<void> {
  // Each change costs two hashes.
  await attempt(db, `password ${visitor.id}`, 100);
  await confirmPassword(db, visitor, current);
  const hash = await hashPassword(password);
  await db.transaction(async (tx) => {
    // A reset that came meanwhile has ended this session, and must not be undone from it.
    await tx.select({ id: users.id }).from(users).where(eq(users.id, visitor.id)).for('no key update');
    if ((await tx.$count(sessions, eq(sessions.id, visitor.sessionId))) === 0)
      throw new Refusal('unauthenticated', 'You are signed out. Sign in again.');
    await setPassword(tx, visitor.id, hash, visitor.sessionId);
  });
}

/** Signs out every session but `keptSession`, and ends any link to reset it. */
async function setPassword(
  db: Db,
  userId: string,
  passwordHash: string,
  keptSession?: string,
): Promise<void> {
  await db.update(users).set({ passwordHash }).where(eq(users.id, userId));
  await db
    .delete(sessions)
    .where(and(eq(sessions.userId, userId), keptSession ? ne(sessions.id, keptSession) : undefined));
  await db.delete(passwordResets).where(eq(passwordResets.userId, userId));
}

/** A link that works once, for an hour. Undefined if the address has no account. */
export async function createResetLink(
  { db, settings }: { db: Db; settings: Settings },
  email: string,
): Promise<string | undefined> {
  refuseIfSsoOnly(settings);
  const user = await findUser(db, email);
  if (!user) return undefined;
  refuseIfDisabled(user);
  const { token, hash } = newToken();
  const reset = { hash, expiresAt: new Date(Date.now() + HOUR) };
  await db
    .insert(passwordResets)
    .values({ userId: user.id, ...reset })
    .onConflictDoUpdate({ target: passwordResets.userId, set: reset });
  return `${settings.url}/reset/${token}`;
}

/** `next` is the page to open after the reset. */
export async function requestReset(
  deps: { db: Db; settings: Settings; sendMail: SendMail | undefined },
  { email, next }: { email: string; next?: string },
  address: string,
): Promise<void> {
  const { db, sendMail } = deps;
  refuseIfSsoOnly(deps.settings);
  if (!sendMail)
    throw new Refusal(
      'forbidden',
      'This server sends no mail. Its operator can make you a link with "tessera reset-password".',
    );
  await attempt(db, `reset ${address}`, 20);
  await attempt(db, `reset ${email}`, 3);
  const mail = async (): Promise<void> => {
    if ((await findUser(db, email))?.disabledAt) return;
    const link = await createResetLink(deps, email);
    if (!link) return;
    const query =
      next && next.length <= MAX_NEXT_LENGTH ? `?${new URLSearchParams({ next }).toString()}` : '';
    const text = `Choose a new password here:\n\n${link}${query}\n\nThe link works once, for an hour, and replaces any earlier one. If you did not ask for it, ignore this mail.\n`;
    await sendMail({ to: email, subject: 'Reset your Tessera password', text });
  };
  // Not waited for, so that neither the answer nor its timing tells who has an account.
  mail().catch((error: unknown) => logError(error, 'A password reset was not mailed'));
}

const isOpenReset = (token: string): SQL | undefined =>
  and(eq(passwordResets.hash, hashOfToken(token)), gt(passwordResets.expiresAt, sql`now()`));

/** Whose password a link sets, and the invitations that using it will withdraw. */
export async function findReset(
  db: Db,
  token: string,
): Promise<{ email: string; invitations: Invitation[] } | undefined> {
  const [user] = await db
    .select({ id: users.id, email: users.email, verified: users.verified })
    .from(passwordResets)
    .innerJoin(users, eq(users.id, passwordResets.userId))
    .where(isOpenReset(token));
  return user && { email: user.email, invitations: user.verified ? [] : await invitationsFrom(db, user.id) };
}

export function resetPassword(pool: Db, token: string, password: string): Promise<{ email: string }> {
  return pool.transaction(async (db) => {
    const [reset] = await db.delete(passwordResets).where(isOpenReset(token)).returning();
    const [user] = reset
      ? await db.select().from(users).where(eq(users.id, reset.userId)).for('no key update')
      : [];
    if (!user) throw new Refusal('not_found', 'This link has been used or has expired. Ask for a new one.');
    refuseIfDisabled(user);
    await claimAccount(db, user.id);
    await setPassword(db, user.id, await hashPassword(password));
    return { email: user.email };
  });
}
