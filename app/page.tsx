import { redirect } from 'next/navigation';
import { hasSeveralApps, realApps } from '@/components/shell/team-apps';
import { currentWorkspace } from './visitor';

export default async function Home(): Promise<never> {
  const { teams } = await currentWorkspace();
  const team = teams.find((each) => realApps(each).length > 0);
  if (team && hasSeveralApps(team)) redirect(`/teams/${team.id}/overview`);
  const [app] = team ? realApps(team) : teams.flatMap(({ apps }) => apps);
  redirect(app ? `/apps/${app.id}` : '/new');
}
