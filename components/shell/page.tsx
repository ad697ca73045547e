import type { ReactNode } from 'react';

interface PageProps {
  title: ReactNode;
  lead?: ReactNode;
  /** Controls beside the title. */
  aside?: ReactNode;
  children: ReactNode;
}

export function Page({ title, lead, aside, children }: PageProps): ReactNode {
  return (
    <>
      <header className="flex flex-wrap items-center justify-between gap-x-6 gap-y-3 pb-1">
        <div className="min-w-0">
          <h1 className="text-2xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {lead && <p className="mt-0.5 max-w-3xl text-muted">{lead}</p>}
        </div>
        {aside}
      </header>
      {children}
    </>
  );
}
