'use client';

import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { Button } from '../ui/button';
import { dropParameters, useView } from './view';

/** A mistyped filter must not pass for one that holds. */
export function IgnoredNotice(): ReactNode {
  const [{ ignored }, params] = [useView(), useSearchParams()];
  if (ignored.length === 0) return null;
  const parts = [...params].flatMap(([name, value]) => (ignored.includes(name) ? `${name}=${value}` : []));
  return (
    <p role="status" className="flex flex-wrap items-center gap-2 text-warn wrap-anywhere">
      <span>
        This part of the address was not understood: <bdi>{parts.join(', ')}</bdi>
      </span>
      <Button small onClick={() => dropParameters(ignored)}>
        Remove it
      </Button>
    </p>
  );
}
