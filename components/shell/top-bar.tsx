'use client';

import { CircleUser, Plus, Settings } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { signOutAndRedirect } from '@/app/actions';
import type { Workspace } from '@/app/visitor';
import type { AppView } from '@/server/model/app';
import { Menu, MENU_ITEM } from '../ui/menu';
import { Badge } from '../ui/notice';
import { Logo } from './logo';

export function TopBar({
  workspace: { email, teams },
  app,
}: {
  workspace: Workspace;
  app?: AppView;
}): ReactNode {
  return (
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
        opener={<bdi className="truncate text-ink">{app?.name ?? 'Apps'}</bdi>}
      >
        {(close) => (
          <>
            {teams.map((team) => (
              <div key={team.id} className="mb-1 border-b pb-1">
                <Link
                  href={`/teams/${team.id}`}
                  onClick={close}
                  className={`${MENU_ITEM} text-xs text-muted`}
                >
                  <bdi className="truncate">{team.name}</bdi>{' '}
                  <Settings size={13} aria-label="Team settings" />
                </Link>
                {team.apps.map(({ id, name, simulated }) => (
                  <Link
                    key={id}
                    href={`/apps/${id}`}
                    onClick={close}
                    aria-current={id === app?.id}
                    className={MENU_ITEM}
                  >
                    <bdi className="truncate">{name}</bdi>
                    {simulated && <Badge>Simulated</Badge>}
                  </Link>
                ))}
              </div>
            ))}
            <Link href="/new" className={MENU_ITEM}>
              New app or team <Plus size={14} />
            </Link>
          </>
        )}
      </Menu>
      {app?.simulated && <Badge tone="warn">Simulated data</Badge>}
      <div className="ms-auto">
        <Menu tone="quiet" align="end" label="Account" opener={<CircleUser size={18} />}>
          {() => (
            <form action={signOutAndRedirect}>
              <p className="truncate px-2.5 py-1 text-xs text-muted">{email}</p>
              <Link href="/account" className={MENU_ITEM}>
                Your account
              </Link>
              <a href="/api/docs" className={MENU_ITEM}>
                API reference
              </a>
              <button className={MENU_ITEM}>Sign out</button>
            </form>
          )}
        </Menu>
      </div>
    </div>
  );
}
