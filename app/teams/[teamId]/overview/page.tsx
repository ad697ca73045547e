import type { ReactNode } from 'react';
import { realApps } from '@/components/shell/team-apps';
import { pageServices } from '@/server/boot/services';
import { Zone } from '@/server/platform/time/zone';
import { TeamFrame } from '../team-frame';
import { TeamOverview } from './team-overview';

export const metadata = { title: 'All apps' };

export default async function TeamOverviewPage({
  params,
}: {
  params: Promise<{ teamId: string }>;
}): Promise<ReactNode> {
  return (
    <TeamFrame teamId={(await params).teamId} path="/overview">
      {(team) => (
        <TeamOverview
          team={team}
          // The latest, so that no app's today is left out.
          today={Math.max(0, ...realApps(team).map(({ timezone }) => Zone.named(timezone).today()))}
          serverUrl={pageServices().settings.url}
        />
      )}
    </TeamFrame>
  );
}
