import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Owner } from '@/server/model/owner';
import { useApp } from './shell/app-context';

/** The id goes to the next page in memory, since an address would leave it in histories and access logs. */
let chosen: string | undefined;

export function takeChosenId(): string | undefined {
  const id = chosen;
  chosen = undefined;
  return id;
}

export function OwnerLink({ owner }: { owner: Owner }): ReactNode {
  const { base } = useApp();
  return (
    <Link
      className="link"
      aria-label={`Export or erase this ${owner.type}`}
      href={`${base}/settings/devices`}
      onNavigate={() => (chosen = owner.id)}
    >
      Export or erase
    </Link>
  );
}
