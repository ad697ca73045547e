import type { ReactNode } from 'react';
import { AppProvider } from '@/components/shell/app-context';
import { AppNav } from '@/components/shell/app-nav';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Frame } from '@/components/shell/frame';
import { Logo } from '@/components/shell/logo';
import { Badge } from '@/components/ui/notice';
import { appOfShareLink } from '@/server/accounts/keys/share-links';
import { readDataVersion } from '@/server/analytics/reports/data-version';
import { pageServices } from '@/server/boot/services';
import { viewApp } from '@/server/model/app';

export const metadata = { robots: { index: false } };

export default async function ShareLayout({
  params,
  children,
}: {
  params: Promise<{ token: string }>;
  children: ReactNode;
}): Promise<ReactNode> {
  const [{ token }, services] = [await params, pageServices()];
  const app = await appOfShareLink(services.db, token);
  if (!app)
    return (
      <CenteredLayout title="This link shares nothing" lead="It has been revoked, or was not copied whole." />
    );
  const bar = (
    <>
      <p className="flex h-14 items-center gap-2 text-base font-semibold tracking-tight">
        <Logo /> <bdi className="truncate">{app.name}</bdi> <Badge>Read-only</Badge>
        {app.simulated && <Badge tone="warn">Simulated data</Badge>}
      </p>
      <AppNav />
    </>
  );
  return (
    <AppProvider
      app={viewApp(app)}
      role="guest"
      base={`/share/${token}`}
      serverUrl={services.settings.url}
      dataVersion={await readDataVersion(services, app)}
    >
      <Frame bar={bar}>{children}</Frame>
    </AppProvider>
  );
}
