import type { ReactNode } from 'react';
import { TeamFrame } from './team-frame';
import { TeamSettings } from './team-settings';

export const metadata = { title: 'Team' };

export default async function TeamPage({
  params,
}: {
  params: Promise<{ teamId: string }>;
}): Promise<ReactNode> {
  return (
    <TeamFrame teamId={(await params).teamId} path="">
      {(team, email) => <TeamSettings team={team} email={email} />}
    </TeamFrame>
  );
}
