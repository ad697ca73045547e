import { eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { usage } from '@/db/schema/usage';
import { invitations, teams, users } from '@/db/schema/teams';
import { listApps } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { listApiKeys } from '../keys/api-keys';
import type { Visitor } from '../users/sessions';
import { recordAudit } from './audit';
import { type ListedMember, listMembers, lockMembers } from './members';
import { endInvitations, type Invitation, invitationsFrom, listInvitations } from './open-invitations';
import { isActiveOwner } from './roles';
import { listTeams, type Team } from './teams';

/** What deleting a team takes with it. */
export interface TeamContents {
  apps: { id: number; name: string }[];
  members: number;
  invitations: number;
  apiKeys: number;
}

export async function readTeamContents(db: Db, teamId: string): Promise<TeamContents> {
  return {
    apps: (await listApps(db, teamId)).map(({ id, name }) => ({ id, name })),
    members: (await listMembers(db, teamId)).length,
    invitations: (await listInvitations(db, teamId)).length,
    apiKeys: (await listApiKeys(db, teamId)).length,
  };
}

/** Its apps go with it, and a worker then deletes their data. */
export async function deleteTeam(db: Db, teamId: string): Promise<void> {
  await db.delete(teams).where(eq(teams.id, teamId));
  await db.delete(usage).where(eq(usage.teamId, teamId));
}

/** What becomes of a team when one of its members deletes their account. */
function outcomeFor(team: Team, members: ListedMember[], userId: string): 'deleted' | 'left' | 'ownerless' {
  const others = members.filter(({ id }) => id !== userId);
  if (others.length === 0) return 'deleted';
  return team.role !== 'owner' || others.some(isActiveOwner) ? 'left' : 'ownerless';
}

export interface AccountDeletion {
  deleted: (Team & TeamContents)[];
  left: Team[];
  /** While there are any, the account cannot be deleted. */
  ownerless: Team[];
  /** Those that they sent in teams that go on. */
  invitations: Invitation[];
}

export async function previewAccountDeletion(db: Db, userId: string): Promise<AccountDeletion> {
  const preview: Omit<AccountDeletion, 'invitations'> = { deleted: [], left: [], ownerless: [] };
  for (const team of await listTeams(db, userId)) {
    const outcome = outcomeFor(team, await listMembers(db, team.id), userId);
    if (outcome === 'deleted') preview.deleted.push({ ...team, ...(await readTeamContents(db, team.id)) });
    else preview[outcome].push(team);
  }
  const sent = await invitationsFrom(db, userId);
  return {
    ...preview,
    invitations: sent.filter(({ teamId }) => preview.left.some(({ id }) => id === teamId)),
  };
}

export function deleteAccount(pool: Db, { id, email }: Visitor): Promise<void> {
  return pool.transaction(async (db) => {
    for (const team of await listTeams(db, id)) {
      const outcome = outcomeFor(team, await lockMembers(db, team.id), id);
      if (outcome === 'ownerless')
        throw new Refusal(
          'conflict',
          `You are the last owner of "${team.name}". Hand it over or delete it first.`,
        );
      if (outcome === 'deleted') await deleteTeam(db, team.id);
      else await recordAudit(db, team.id, { actor: email, action: 'Delete their account', about: [] });
    }
    await endInvitations(db, eq(invitations.invitedBy, id), {
      actor: email,
      reason: "its sender's account was deleted",
    });
    await db.delete(users).where(eq(users.id, id));
  });
}
