'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';

const SECTIONS = [
  { path: '', title: 'App' },
  { path: '/keys', title: 'Keys' },
];

export function SettingsNav(): ReactNode {
  const [{ base }, current] = [useApp(), usePathname()];
  return (
    <nav aria-label="Settings" className="flex flex-wrap gap-0.5 md:flex-col">
      {SECTIONS.map(({ path, title }) => {
        const href = `${base}/settings${path}`;
        return (
          <Link
            key={path}
            href={href}
            aria-current={href === current ? 'page' : undefined}
            className="rounded-lg px-3 py-1.5 font-medium text-muted hover:text-ink aria-[current]:bg-tint aria-[current]:text-ink"
          >
            {title}
          </Link>
        );
      })}
    </nav>
  );
}
