import { redirect } from 'next/navigation';
import { hasSeveralApps, realApps } from '@/components/shell/team-apps';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import { currentWorkspace, waitingInvitations, type WithQuery } from './visitor';

function homeOf(team: TeamWithApps): string {
  if (hasSeveralApps(team)) return `/teams/${team.id}/overview`;
  const app = realApps(team)[0] ?? team.apps[0];
  return app ? `/apps/${app.id}` : `/teams/${team.id}`;
}

/** Leads to the team in `?team=`, or else to the first that has something to show. */
export default async function Home({ searchParams }: WithQuery): Promise<never> {
  const [{ teams }, { team: wanted }] = await Promise.all([currentWorkspace(), searchParams]);
  const team =
    teams.find(({ id }) => id === wanted) ??
    teams.find((each) => realApps(each).length > 0) ??
    teams.find(({ apps }) => apps.length > 0) ??
    (teams.every(({ role }) => role === 'viewer') ? teams[0] : undefined);
  if (team) redirect(homeOf(team));
  redirect((await waitingInvitations()).length > 0 ? '/account' : '/new');
}
