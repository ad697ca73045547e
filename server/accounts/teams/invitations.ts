import { and, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { invitations, memberships, users } from '@/db/schema/teams';
import { logError } from '@/server/platform/log';
import type { SendMail } from '@/server/platform/mail';
import { invalid, Refusal } from '@/server/platform/refusal';
import { hashOfToken, newToken } from '@/server/platform/secrets/tokens';
import type { Settings } from '@/server/platform/settings';
import { DAY } from '@/server/platform/time/days';
import { attempt } from '../users/attempts';
import { refuseIfDisabled } from '../users/policy';
import type { Visitor } from '../users/sessions';
import { createUser, findUser } from '../users/users';
import { requireRole } from './access';
import { recordAudit } from './audit';
import { lockMembers, type Member } from './members';
import { findInvitation, invitationsTo, isOpen } from './open-invitations';
import type { TeamRole } from './teams';

const LIFETIME_DAYS = 7;

export interface SentInvitation {
  /** To be passed on by hand, if it was not mailed. */
  link: string | null;
  /** Why the mail server did not take it. */
  mailProblem?: string;
}

/** Gives the token of its link, and replaces an earlier invitation of that address. Call it in a transaction. */
export async function createInvitation(
  db: Db,
  { id, teamId }: Member,
  { email, role }: { email: string; role: TeamRole },
): Promise<string> {
  // Under the lock, or it could outlive a change of its sender's role.
  const members = await lockMembers(db, teamId);
  const sender = members.find((member) => member.id === id);
  requireRole(sender?.role ?? 'viewer', role === 'owner' ? 'owner' : 'admin');
  if (members.some((member) => member.email === email))
    throw invalid('email', 'email: is in this team already');
  await attempt(db, `invite ${id}`, 50);

  const { token, hash } = newToken();
  await db.delete(invitations).where(and(eq(invitations.teamId, teamId), eq(invitations.email, email)));
  await db.insert(invitations).values({
    teamId,
    invitedBy: id,
    email,
    role,
    hash,
    mailed: false,
    expiresAt: new Date(Date.now() + LIFETIME_DAYS * DAY),
  });
  return token;
}

/** Call it after the commit, so that no mail holds a link that never worked. */
export async function sendInvitation(
  { db, settings, sendMail }: { db: Db; settings: Settings; sendMail: SendMail | undefined },
  token: string,
): Promise<SentInvitation> {
  const link = `${settings.url}/invite/${token}`;
  if (!sendMail) return { link };
  const invitation = await findInvitation(db, token);
  if (!invitation) throw new Refusal('conflict', 'This invitation has just been withdrawn or replaced.');

  const { id, email, sender, team, role } = invitation;
  try {
    await sendMail({
      to: email,
      subject: 'You are invited to a team on Tessera',
      text: `${sender} invites you to the team ${JSON.stringify(team)}, as ${role}.\n\n${link}\n\nThe link works once, for ${LIFETIME_DAYS} days. If you did not expect it, ignore this mail.\n`,
    });
  } catch (error) {
    logError(error, 'An invitation was not mailed');
    const mailProblem = error instanceof Refusal ? error.message : 'The mail server did not take it.';
    return { link, mailProblem };
  }
  await db.update(invitations).set({ mailed: true }).where(eq(invitations.id, id));
  return { link: null };
}

export async function isInvited(db: Db, email: string): Promise<boolean> {
  return (await invitationsTo(db, email)).length > 0;
}

export async function withdrawInvitation(db: Db, teamId: string, email: string): Promise<void> {
  const withdrawn = await db
    .delete(invitations)
    .where(and(eq(invitations.teamId, teamId), eq(invitations.email, email)))
    .returning({ id: invitations.id });
  if (withdrawn.length === 0) throw new Refusal('not_found', 'This team has no invitation for that address.');
}

/** It takes the link and the address together: an account with that address alone gets nothing. */
export function acceptInvitation(
  pool: Db,
  token: string,
  who: Visitor | { password: string },
): Promise<{ teamId: string; email: string }> {
  return pool.transaction(async (db) => {
    const [invitation] = await db
      .delete(invitations)
      .where(and(eq(invitations.hash, hashOfToken(token)), isOpen()))
      .returning();
    if (!invitation)
      throw new Refusal(
        'not_found',
        'This invitation has been used, withdrawn or has expired. Ask for a new one.',
      );
    const { teamId, email, role, mailed } = invitation;
    const existing = await findUser(db, email);
    if (existing) refuseIfDisabled(existing);

    const user =
      'password' in who ? await createUser(db, { email, password: who.password, verified: mailed }) : who;
    if (!user)
      throw new Refusal(
        'conflict',
        `${email} has an account already. Sign in, or reset its password, and open this link again.`,
      );
    if (user.email !== email)
      throw new Refusal('forbidden', `This invitation is for ${email}. Sign in with that address.`);
    if (mailed) await db.update(users).set({ verified: true }).where(eq(users.id, user.id));
    await db.insert(memberships).values({ teamId, userId: user.id, role }).onConflictDoNothing();
    await recordAudit(db, teamId, { actor: email, action: 'Accept an invitation', about: [{ role }] });
    return { teamId, email };
  });
}
