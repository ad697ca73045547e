'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';
import { PILL_LINK } from '@/components/ui/tabs';

const SECTIONS = [
  { path: '', title: 'App' },
  { path: '/keys', title: 'Keys' },
  { path: '/pushes', title: 'Pushes', admins: true },
  { path: '/alerts', title: 'Alerts', admins: true },
  { path: '/domains', title: 'Link domains', admins: true },
  { path: '/sharing', title: 'Sharing', admins: true },
  { path: '/deletions', title: 'Delete events', admins: true },
];

export function SettingsNav(): ReactNode {
  const [{ app, base, canEdit }, current] = [useApp(), usePathname()];
  const links = SECTIONS.filter(({ admins }) => canEdit || !admins).map(({ path, title }) => ({
    href: `${base}/settings${path}`,
    title,
  }));
  return (
    <nav aria-label="Settings" className="flex flex-wrap gap-0.5 md:flex-col">
      {[...links, { href: `/teams/${app.teamId}`, title: 'Team' }].map(({ href, title }) => (
        <Link
          key={href}
          href={href}
          aria-current={href === current ? 'page' : undefined}
          className={PILL_LINK}
        >
          {title}
        </Link>
      ))}
    </nav>
  );
}
