'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';

const SECTIONS = [
  { path: '', title: 'App' },
  { path: '/keys', title: 'Keys' },
  { path: '/sharing', title: 'Sharing', admins: true },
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
          className="rounded-lg px-3 py-1.5 font-medium text-muted hover:text-ink aria-[current]:bg-tint aria-[current]:text-ink"
        >
          {title}
        </Link>
      ))}
    </nav>
  );
}
