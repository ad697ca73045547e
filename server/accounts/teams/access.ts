import { and, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { memberships } from '@/db/schema/teams';
import { type App, findApp, noSuchApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { isAtLeast } from './roles';
import type { TeamRole } from './teams';

async function roleIn(db: Db, userId: string, teamId: string): Promise<TeamRole | undefined> {
  const [membership] = await db
    .select({ role: memberships.role })
    .from(memberships)
    .where(and(eq(memberships.teamId, teamId), eq(memberships.userId, userId)));
  return membership?.role;
}

export function requireRole(role: TeamRole, least: TeamRole): TeamRole {
  if (isAtLeast(role, least)) return role;
  throw new Refusal(
    'forbidden',
    `Only ${least === 'owner' ? 'an owner' : 'an admin or owner'} of the team can do this.`,
  );
}

/** Returns the user's role, or refuses. To an outsider, the team does not exist. */
export async function enterTeam(db: Db, userId: string, teamId: string, least: TeamRole): Promise<TeamRole> {
  const role = await roleIn(db, userId, teamId);
  if (!role) throw new Refusal('not_found', 'You are in no team with that id.');
  return requireRole(role, least);
}

export async function enterApp(db: Db, userId: string, appId: string, least: TeamRole): Promise<App> {
  const app = await findApp(db, appId);
  const role = app && (await roleIn(db, userId, app.teamId));
  if (!app || !role) throw noSuchApp();
  requireRole(role, least);
  return app;
}
