'use client';

import { CircleUser, Plus, Settings } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Workspace } from '@/app/visitor';
import type { AppView } from '@/server/model/app';
import { Menu, MenuGroup, MenuGroupLabel, MenuItem, MenuLink } from '../ui/menu';
import { Badge, ProblemText } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { Logo } from './logo';
import { signOut } from './session';
import { hasSeveralApps } from './team-apps';

export function TopBar({
  workspace: { email, teams, mayAddApps },
  app,
}: {
  workspace: Workspace;
  app?: AppView;
}): ReactNode {
  const signingOut = useAction(() => signOut());
  return (
    <>
      <div className="flex h-14 items-center gap-2">
        <Link
          href="/"
          aria-label="Tessera"
          className="flex items-center gap-2 text-base font-semibold tracking-tight"
        >
          <Logo /> <span className="max-sm:hidden">Tessera</span>
        </Link>
        <Menu
          tone="quiet"
          className="max-w-full"
          trigger={<bdi className="truncate text-ink">{app?.name ?? 'Apps'}</bdi>}
        >
          {teams.map((team) => (
            <MenuGroup key={team.id} aria-label={team.name} className="mb-1 border-b pb-1">
              <MenuLink className="text-xs text-muted">
                <Link href={`/teams/${team.id}`}>
                  <bdi className="truncate">{team.name}</bdi>{' '}
                  <Settings size={13} aria-label="Team settings" />
                </Link>
              </MenuLink>
              {hasSeveralApps(team) && (
                <MenuLink>
                  <Link href={`/teams/${team.id}/overview`}>All apps</Link>
                </MenuLink>
              )}
              {team.apps.map(({ id, name, simulated }) => (
                <MenuLink key={id}>
                  <Link href={`/apps/${id}`} aria-current={id === app?.id}>
                    <bdi className="truncate">{name}</bdi>
                    {simulated && <Badge>Simulated</Badge>}
                  </Link>
                </MenuLink>
              ))}
            </MenuGroup>
          ))}
          {mayAddApps && (
            <MenuLink>
              <Link href="/new">
                New app or team <Plus size={14} />
              </Link>
            </MenuLink>
          )}
        </Menu>
        {app?.simulated && <Badge tone="warn">Simulated data</Badge>}
        <div className="ms-auto">
          <Menu tone="quiet" align="end" label="Account" trigger={<CircleUser size={18} />}>
            <MenuGroup>
              <MenuGroupLabel className="truncate px-2.5 py-1 text-xs text-muted">{email}</MenuGroupLabel>
              <MenuLink>
                <Link href="/account">Your account</Link>
              </MenuLink>
              <MenuLink>
                <a href="/api/docs">API reference</a>
              </MenuLink>
              <MenuItem onClick={() => signingOut.run()}>Sign out</MenuItem>
            </MenuGroup>
          </Menu>
        </div>
      </div>
      <div className="text-end not-empty:pb-2">
        <ProblemText error={signingOut.error} />
      </div>
    </>
  );
}
