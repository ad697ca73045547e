import clsx from 'clsx';
import type { ReactNode } from 'react';
import { problemOf } from '../problem';

const TONES = {
  plain: 'text-muted',
  accent: 'text-accent',
  good: 'text-good',
  warn: 'text-warn',
  bad: 'text-bad',
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        'inline-block shrink-0 rounded-md bg-wash px-1.5 py-0.5 text-xs font-medium whitespace-nowrap',
        TONES[tone],
      )}
    >
      {children}
    </span>
  );
}

/** Stands in a card's place, says why, and offers the next step as its children. */
export function EmptyState({
  title,
  text,
  children,
}: {
  title: string;
  text?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="grid h-full min-h-32 place-content-center justify-items-center gap-1 px-4 text-center">
      <p className="font-medium">{title}</p>
      {text && <p className="max-w-sm text-muted">{text}</p>}
      {children && <div className="mt-2 flex flex-wrap justify-center gap-2">{children}</div>}
    </div>
  );
}

export function ProblemText({ error }: { error: unknown }): ReactNode {
  if (!error) return null;
  return (
    <p role="alert" className="text-bad wrap-anywhere">
      {problemOf(error).message}
    </p>
  );
}

export function Skeleton({ className }: { className?: string }): ReactNode {
  return (
    <div
      role="status"
      aria-label="Loading"
      className={clsx('rounded-lg bg-wash motion-safe:animate-pulse', className ?? 'h-full min-h-32')}
    />
  );
}
