import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentWorkspace } from '@/app/visitor';
import { Frame } from '@/components/shell/frame';
import { TopBar } from '@/components/shell/top-bar';
import { TeamSettings } from './team-settings';

export const metadata = { title: 'Team' };

export default async function TeamPage({
  params,
}: {
  params: Promise<{ teamId: string }>;
}): Promise<ReactNode> {
  const [{ teamId }, workspace] = await Promise.all([params, currentWorkspace()]);
  const team = workspace.teams.find(({ id }) => id === teamId);
  if (!team) notFound();
  return (
    <Frame bar={<TopBar workspace={workspace} />}>
      <TeamSettings team={team} me={workspace.email} />
    </Frame>
  );
}
