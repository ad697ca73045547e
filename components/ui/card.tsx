import clsx from 'clsx';
import type { ReactNode } from 'react';

export interface CardProps {
  title: ReactNode;
  lead?: ReactNode;
  /** Controls beside the title. */
  aside?: ReactNode;
  className?: string;
  children?: ReactNode;
}

export const CARD = 'min-w-0 rounded-2xl border bg-card';

export function Card({ title, lead, aside, className, children }: CardProps): ReactNode {
  return (
    <section className={clsx(CARD, 'flex flex-col gap-3 p-4 sm:p-5', className)}>
      <header>
        <div className="flex min-h-7 flex-wrap items-center justify-between gap-x-3 gap-y-1">
          <h2 className="min-w-0 text-[15px] font-semibold">{title}</h2>
          {aside && <div className="flex flex-wrap items-center gap-1">{aside}</div>}
        </div>
        {lead && <p className="max-w-3xl text-muted">{lead}</p>}
      </header>
      {children}
    </section>
  );
}
