import type { Db } from '@/db/connect';
import { type AppView, listApps, viewApp } from '@/server/model/app';
import { listTeams, type Team } from './teams';

export interface TeamWithApps extends Team {
  apps: AppView[];
}

/** All that a user can open. */
export async function listTeamsWithApps(db: Db, userId: string): Promise<TeamWithApps[]> {
  const teams = await listTeams(db, userId);
  return Promise.all(
    teams.map(async (team) => ({ ...team, apps: (await listApps(db, team.id)).map(viewApp) })),
  );
}
