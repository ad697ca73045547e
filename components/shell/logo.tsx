import type { ReactNode } from 'react';

export function Logo(): ReactNode {
  return (
    <svg viewBox="0 0 24 24" className="size-5 shrink-0" aria-hidden>
      <rect x="1" y="1" width="10" height="10" rx="3" fill="var(--series-1)" />
      <rect x="13" y="1" width="10" height="10" rx="5" fill="var(--series-2)" />
      <rect x="1" y="13" width="22" height="10" rx="3" fill="var(--series-3)" />
    </svg>
  );
}
