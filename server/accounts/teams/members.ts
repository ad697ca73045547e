import { and, asc, eq, inArray, isNotNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { invitations, memberships, teams, users } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import { requireRole } from './access';
import { endInvitations } from './open-invitations';
import { isActiveOwner, mayInvite } from './roles';
import type { TeamRole } from './teams';

export interface Member {
  id: string;
  email: string;
  teamId: string;
  role: TeamRole;
}

export interface ListedMember extends Member {
  disabled: boolean;
}

export function listMembers(db: Db, teamId: string): Promise<ListedMember[]> {
  return db
    .select({
      id: users.id,
      email: users.email,
      teamId: memberships.teamId,
      role: memberships.role,
      disabled: isNotNull(users.disabledAt).mapWith(Boolean),
    })
    .from(memberships)
    .innerJoin(users, eq(users.id, memberships.userId))
    .where(eq(memberships.teamId, teamId))
    .orderBy(asc(memberships.createdAt));
}

/** Changes to a team's members take turns, or its two owners could both leave. */
export async function lockMembers(db: Db, teamId: string): Promise<ListedMember[]> {
  await db.select({ id: teams.id }).from(teams).where(eq(teams.id, teamId)).for('no key update');
  return listMembers(db, teamId);
}

/** No `role` takes the member out of the team. Only an owner makes or unmakes one. */
export function changeMember(
  pool: Db,
  actor: Member,
  email: string,
  role: TeamRole | undefined,
): Promise<void> {
  return pool.transaction(async (db) => {
    const members = await lockMembers(db, actor.teamId);
    const member = members.find((each) => each.email === email);
    if (!member) throw new Refusal('not_found', 'This team has no member with that address.');
    if (role === 'owner' || member.role === 'owner')
      requireRole(members.find(({ id }) => id === actor.id)?.role ?? 'viewer', 'owner');
    if (
      member.role === 'owner' &&
      role !== 'owner' &&
      !members.some((other) => other !== member && isActiveOwner(other))
    ) {
      throw new Refusal(
        'conflict',
        'A team needs an owner. Make someone else one first, or delete the team.',
      );
    }

    const membership = and(eq(memberships.teamId, member.teamId), eq(memberships.userId, member.id));
    await (role
      ? db.update(memberships).set({ role }).where(membership)
      : db.delete(memberships).where(membership));
    const isTheirs = and(eq(invitations.teamId, member.teamId), eq(invitations.invitedBy, member.id));
    const disallowed = invitations.role.enumValues.filter((invited) => !mayInvite(role, invited));
    await endInvitations(db, and(isTheirs, inArray(invitations.role, disallowed)), {
      actor: actor.email,
      reason: role ? "its sender's role changed" : 'its sender is no longer a member',
    });
  });
}

/** Makes another member the owner, and this one an admin. */
export function transferTeam(pool: Db, owner: Member, email: string): Promise<void> {
  return pool.transaction(async (db) => {
    await changeMember(db, owner, email, 'owner');
    await changeMember(db, owner, owner.email, 'admin');
  });
}
