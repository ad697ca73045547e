// Finding the invitations that still work, and ending them along with another change.
import { and, asc, eq, gt, type SQL, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { invitations, teams, users } from '@/db/schema/teams';
import { hashOfToken } from '@/server/platform/secrets/tokens';
import { recordAudit } from './audit';
import type { TeamRole } from './teams';

export interface Invitation {
  id: string;
  email: string;
  role: TeamRole;
  teamId: string;
  team: string;
  /** The address of the member who sent it. */
  sender: string;
  expiresAt: string;
}

export const isOpen = (): SQL => gt(invitations.expiresAt, sql`now()`);

async function openInvitations(db: Db, condition: SQL | undefined): Promise<Invitation[]> {
  const rows = await db
    .select({
      id: invitations.id,
      email: invitations.email,
      role: invitations.role,
      teamId: teams.id,
      team: teams.name,
      sender: users.email,
      expiresAt: invitations.expiresAt,
    })
    .from(invitations)
    .innerJoin(teams, eq(teams.id, invitations.teamId))
    .innerJoin(users, eq(users.id, invitations.invitedBy))
    .where(and(condition, isOpen()))
    .orderBy(asc(invitations.expiresAt));
  return rows.map((row) => ({ ...row, expiresAt: row.expiresAt.toISOString() }));
}

export function listInvitations(db: Db, teamId: string): Promise<Invitation[]> {
  return openInvitations(db, eq(invitations.teamId, teamId));
}

export function invitationsFrom(db: Db, userId: string): Promise<Invitation[]> {
  return openInvitations(db, eq(invitations.invitedBy, userId));
}

export function invitationsTo(db: Db, email: string): Promise<Invitation[]> {
  return openInvitations(db, eq(invitations.email, email));
}

export async function findInvitation(db: Db, token: string): Promise<Invitation | undefined> {
  return (await openInvitations(db, eq(invitations.hash, hashOfToken(token))))[0];
}

/** Logs each in its team, since the entry of the change itself does not name them. */
export async function endInvitations(
  db: Db,
  condition: SQL | undefined,
  { actor, reason }: Record<'actor' | 'reason', string>,
): Promise<Invitation[]> {
  const ended = await openInvitations(db, condition);
  await db.delete(invitations).where(condition);
  const action = `Withdraw an invitation, because ${reason}`;
  for (const { teamId, email, role } of ended)
    await recordAudit(db, teamId, { actor, action, about: [{ email, role }] });
  return ended;
}
