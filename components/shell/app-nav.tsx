'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useViewLink } from '../report/view';
import { useApp } from './app-context';

const PAGES = [
  { path: '', title: 'Overview', reports: true },
  { path: '/widgets', title: 'Widgets', reports: true },
  { path: '/activities', title: 'Live Activities', reports: true },
  { path: '/actions', title: 'Actions', reports: true },
  { path: '/insights', title: 'Insights', reports: true },
  { path: '/links', title: 'Links' },
  { path: '/live', title: 'Live' },
  { path: '/setup', title: 'Set-up' },
  { path: '/settings', title: 'Settings' },
];

export function AppNav(): ReactNode {
  const { base, role } = useApp();
  const viewLink = useViewLink();
  const section = /^\/[^/]*/.exec(usePathname().slice(base.length))?.[0] ?? '';
  return (
    <nav aria-label="Pages" className="-mx-3 -mb-px flex overflow-x-auto [scrollbar-width:none]">
      {PAGES.filter(({ reports }) => reports || role !== 'guest').map(({ path, title, reports }) => (
        <Link
          key={path}
          href={reports ? viewLink(path) : base + path}
          aria-current={path === section ? 'page' : undefined}
          className="mx-3 border-b-2 border-transparent pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
        >
          {title}
        </Link>
      ))}
    </nav>
  );
}
