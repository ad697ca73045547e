'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/notice';
import { PILL_LINK } from '@/components/ui/tabs';

const SECTIONS = [
  { path: '', title: 'App' },
  { path: '/keys', title: 'Keys' },
  { path: '/pushes', title: 'Pushes', adminsCan: 'manage APNs keys' },
  { path: '/alerts', title: 'Alerts', adminsCan: 'choose where alerts go' },
  { path: '/domains', title: 'Link domains', adminsCan: 'manage link domains' },
  { path: '/sharing', title: 'Sharing', adminsCan: 'manage share links' },
  { path: '/devices', title: 'Export or erase', adminsCan: 'export or erase a user or a device' },
  { path: '/deletions', title: 'Delete events', adminsCan: 'delete events' },
];

export function SettingsNav(): ReactNode {
  const [{ app, base, canEdit }, current] = [useApp(), usePathname()];
  const links = SECTIONS.filter(({ adminsCan }) => canEdit || !adminsCan).map(({ path, title }) => ({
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

/** A viewer can still be sent the address of a section that is for admins. */
export function IfAllowed({ children }: { children: ReactNode }): ReactNode {
  const [{ base, canEdit }, current] = [useApp(), usePathname()];
  const section = SECTIONS.find(({ path }) => current === `${base}/settings${path}`);
  if (canEdit || !section?.adminsCan) return children;
  return (
    <Card title={section.title}>
      <EmptyState
        title={`Only admins can ${section.adminsCan}`}
        text="Send this page's address to one of them."
      />
    </Card>
  );
}
