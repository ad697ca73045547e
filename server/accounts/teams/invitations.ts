import { and, asc, eq, gt, type SQL, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { invitations, memberships, teams, users } from '@/db/schema/teams';
import { logError } from '@/server/platform/log';
import type { SendMail } from '@/server/platform/mail';
import { invalid, Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { hashOfToken, newToken } from '@/server/platform/secrets/tokens';
import type { Settings } from '@/server/platform/settings';
import { DAY } from '@/server/platform/time/days';
import { attempt } from '../users/attempts';
import { refuseIfDisabled } from '../users/policy';
import type { Visitor } from '../users/sessions';
import { createUser, findUser } from '../users/users';
import { requireRole } from './access';
import { recordAudit } from './audit';
import { listMembers, type Member } from './members';
import type { TeamRole } from './teams';

const LIFETIME_DAYS = 7;

export interface Invitation {
  id: string;
  email: string;
  role: TeamRole;
  team: string;
  expiresAt: string;
}

const isOpen = (): SQL => gt(invitations.expiresAt, sql`now()`);

/** Mails the link. If there is no mail server, or it fails, the link is returned to be passed on by hand. */
export async function invite(
  { db, settings, sendMail }: { db: Db; settings: Settings; sendMail: SendMail | undefined },
  inviter: Member,
  { email, role }: { email: string; role: TeamRole },
): Promise<{ link: string | null }> {
  const { teamId } = inviter;
  requireRole(inviter.role, role);
  if ((await listMembers(db, teamId)).some((member) => member.email === email))
    throw invalid('email', 'email: is in this team already');
  await attempt(db, `invite ${inviter.id}`, 50);

  const { token, hash } = newToken();
  const link = `${settings.url}/invite/${token}`;
  await db.delete(invitations).where(and(eq(invitations.teamId, teamId), eq(invitations.email, email)));
  await db.insert(invitations).values({
    teamId,
    invitedBy: inviter.id,
    email,
    role,
    hash,
    mailed: false,
    expiresAt: new Date(Date.now() + LIFETIME_DAYS * DAY),
  });
  if (!sendMail) return { link };

  const { team } = required(await findInvitation(db, token), 'the invitation');
  try {
    await sendMail({
      to: email,
      subject: 'You are invited to a team on Tessera',
      text: `${inviter.email} invites you to the team ${JSON.stringify(team)}, as ${role}.\n\n${link}\n\nThe link works once, for ${LIFETIME_DAYS} days. If you did not expect it, ignore this mail.\n`,
    });
  } catch (error) {
    logError(error, 'An invitation was not mailed');
    return { link };
  }
  await db.update(invitations).set({ mailed: true }).where(eq(invitations.hash, hash));
  return { link: null };
}

async function openInvitations(db: Db, condition: SQL): Promise<Invitation[]> {
  const rows = await db
    .select({
      id: invitations.id,
      email: invitations.email,
      role: invitations.role,
      team: teams.name,
      expiresAt: invitations.expiresAt,
    })
    .from(invitations)
    .innerJoin(teams, eq(teams.id, invitations.teamId))
    .where(and(condition, isOpen()))
    .orderBy(asc(invitations.expiresAt));
  return rows.map((row) => ({ ...row, expiresAt: row.expiresAt.toISOString() }));
}

export function listInvitations(db: Db, teamId: string): Promise<Invitation[]> {
  return openInvitations(db, eq(invitations.teamId, teamId));
}

export async function findInvitation(db: Db, token: string): Promise<Invitation | undefined> {
  return (await openInvitations(db, eq(invitations.hash, hashOfToken(token))))[0];
}

export async function isInvited(db: Db, email: string): Promise<boolean> {
  return (await openInvitations(db, eq(invitations.email, email))).length > 0;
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
): Promise<void> {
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
  });
}
