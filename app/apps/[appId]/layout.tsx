import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentWorkspace } from '@/app/visitor';
import { AppProvider } from '@/components/shell/app-context';
import { AppNav } from '@/components/shell/app-nav';
import { Frame } from '@/components/shell/frame';
import { TopBar } from '@/components/shell/top-bar';
import { readDataVersion } from '@/server/analytics/reports/data-version';
import { pageServices } from '@/server/boot/services';
import { FloodWarning } from './insights/alerts/flood-warning';

export default async function AppLayout({
  params,
  children,
}: {
  params: Promise<{ appId: string }>;
  children: ReactNode;
}): Promise<ReactNode> {
  const [{ appId }, workspace] = await Promise.all([params, currentWorkspace()]);
  const team = workspace.teams.find(({ apps }) => apps.some(({ id }) => id === appId));
  const app = team?.apps.find(({ id }) => id === appId);
  if (!team || !app) notFound();

  const services = pageServices();
  const dataVersion = await readDataVersion(services, { ...app, id: Number(app.id) });
  return (
    <AppProvider
      key={app.id}
      app={app}
      role={team.role}
      base={`/apps/${app.id}`}
      serverUrl={services.settings.url}
      dataVersion={dataVersion}
    >
      <Frame
        bar={
          <>
            <TopBar workspace={workspace} app={app} />
            <AppNav />
          </>
        }
      >
        <FloodWarning />
        {children}
      </Frame>
    </AppProvider>
  );
}
