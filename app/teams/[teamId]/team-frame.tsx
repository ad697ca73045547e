import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentWorkspace } from '@/app/visitor';
import { Frame } from '@/components/shell/frame';
import { PageTabs } from '@/components/shell/page-nav';
import { TopBar } from '@/components/shell/top-bar';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';

const PAGES = { '/overview': 'All apps', '': 'Team settings' };

export async function TeamFrame({
  teamId,
  path,
  children,
}: {
  teamId: string;
  path: keyof typeof PAGES;
  children: (team: TeamWithApps, me: string) => ReactNode;
}): Promise<ReactNode> {
  const workspace = await currentWorkspace();
  const team = workspace.teams.find(({ id }) => id === teamId);
  if (!team) notFound();
  const links = Object.entries(PAGES).map(([own, title]) => ({
    title,
    href: `/teams/${teamId}${own}`,
    isCurrent: own === path,
  }));
  const bar = (
    <>
      <TopBar workspace={workspace} />
      <nav aria-label="Pages" className="flex gap-6">
        <PageTabs links={links} />
      </nav>
    </>
  );
  return <Frame bar={bar}>{children(team, workspace.email)}</Frame>;
}
