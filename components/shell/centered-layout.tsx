import clsx from 'clsx';
import type { ReactNode } from 'react';
import { CARD } from '../ui/card';
import { Logo } from './logo';

/** The frame of the pages outside any app. */
export function CenteredLayout({
  title,
  lead,
  children,
}: {
  title: string;
  lead?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <main className="mx-auto grid max-w-md grid-cols-1 gap-6 px-4 py-[10vh]">
      <p className="flex items-center justify-center gap-2 text-lg font-semibold tracking-tight">
        <Logo /> Tessera
      </p>
      <div className={clsx(CARD, 'grid grid-cols-1 gap-5 p-6 sm:p-8')}>
        <header className="grid gap-1">
          <h1 className="text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {lead && <p className="text-muted wrap-anywhere">{lead}</p>}
        </header>
        {children}
      </div>
    </main>
  );
}
