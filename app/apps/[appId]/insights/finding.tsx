import type { ReactNode } from 'react';
import { formatValue } from '@/components/format';

/** What a card found, in words that can be repeated. */
export function Finding({ lead, detail }: { lead: string; detail?: string }): ReactNode {
  return (
    <div className="grid max-w-4xl grid-cols-1 content-start gap-1 wrap-anywhere">
      <p data-finding className="text-lg leading-snug font-semibold tracking-tight sm:text-xl">
        {lead}
      </p>
      {detail && <p className="text-muted">{detail}</p>}
    </div>
  );
}

export function Warning({ children }: { children: ReactNode }): ReactNode {
  return <p className="max-w-4xl text-warn wrap-anywhere">{children}</p>;
}

export function MoreRows({ shown, all }: { shown: number; all: number }): ReactNode {
  if (all <= shown) return null;
  return (
    <p className="text-xs text-muted">
      The largest {shown} of {formatValue(all)} groups. “All rows” has the rest.
    </p>
  );
}
