'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useApp } from './app-context';

const PAGES = [
  { path: '', title: 'Overview' },
  { path: '/links', title: 'Links' },
  { path: '/setup', title: 'Set-up' },
  { path: '/keys', title: 'Keys' },
];

export function AppNav(): ReactNode {
  const { base } = useApp();
  const section = /^\/[^/]*/.exec(usePathname().slice(base.length))?.[0] ?? '';
  return (
    <nav aria-label="Pages" className="-mx-3 -mb-px flex overflow-x-auto [scrollbar-width:none]">
      {PAGES.map(({ path, title }) => (
        <Link
          key={path}
          href={base + path}
          aria-current={path === section ? 'page' : undefined}
          className="mx-3 border-b-2 border-transparent pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
        >
          {title}
        </Link>
      ))}
    </nav>
  );
}
