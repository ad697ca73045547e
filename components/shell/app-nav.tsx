'use client';

import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useViewLink } from '../report/view';
import { useApp } from './app-context';
import { PageNav } from './page-nav';

const REPORTS = {
  '': 'Overview',
  '/widgets': 'Widgets',
  '/activities': 'Live Activities',
  '/actions': 'Actions',
  '/insights': 'Insights',
  '/explore': 'Explore',
};
const SETUP = { '/setup': 'Set-up', '/links': 'Links', '/live': 'Event log', '/settings': 'Settings' };

export function AppNav(): ReactNode {
  const { base, role } = useApp();
  const viewLink = useViewLink();
  const section = /^\/[^/]*/.exec(usePathname().slice(base.length))?.[0] ?? '';
  const groups = [
    { title: 'Reports', pages: REPORTS, hrefOf: viewLink },
    ...(role === 'guest' ? [] : [{ title: 'Set-up', pages: SETUP, hrefOf: (path: string) => base + path }]),
  ];
  return (
    <PageNav
      groups={groups.map(({ title, pages, hrefOf }) => ({
        title,
        links: Object.entries(pages).map(([path, name]) => ({
          title: name,
          href: hrefOf(path),
          isCurrent: path === section,
        })),
      }))}
    />
  );
}
