import { asc, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { memberships, type role, teams } from '@/db/schema/teams';
import { required } from '@/server/platform/required';

export type TeamRole = (typeof role.enumValues)[number];

/** A team as one of its members sees it. */
export interface Team {
  id: string;
  name: string;
  role: TeamRole;
}

export function listTeams(db: Db, userId: string): Promise<Team[]> {
  return db
    .select({ id: teams.id, name: teams.name, role: memberships.role })
    .from(memberships)
    .innerJoin(teams, eq(teams.id, memberships.teamId))
    .where(eq(memberships.userId, userId))
    .orderBy(asc(memberships.createdAt));
}

export function createTeam(db: Db, ownerId: string, name: string): Promise<Team> {
  return db.transaction(async (tx) => {
    const [team] = await tx.insert(teams).values({ name }).returning();
    const { id } = required(team, 'the new team');
    await tx.insert(memberships).values({ teamId: id, userId: ownerId, role: 'owner' });
    return { id, name, role: 'owner' };
  });
}

export async function renameTeam(db: Db, teamId: string, name: string): Promise<void> {
  await db.update(teams).set({ name }).where(eq(teams.id, teamId));
}
