import { redirect } from 'next/navigation';
import { currentWorkspace } from './visitor';

export default async function Home(): Promise<never> {
  const apps = (await currentWorkspace()).teams.flatMap((team) => team.apps);
  const app = apps.find(({ simulated }) => !simulated) ?? apps[0];
  redirect(app ? `/apps/${app.id}` : '/new');
}
