import { useQuery } from '@tanstack/react-query';
import { type ReactNode, use, useEffect, useId } from 'react';
import { problemOf } from '../problem';
import { HoldSubmit } from './form';

interface CountedProps<Counts> {
  count: () => Promise<Counts>;
  children: (counts: Counts) => ReactNode;
}

/** Counts afresh what a `Confirm` is about to destroy, and holds its button back until that is shown. */
export function Counted<Counts>({ count, children }: CountedProps<Counts>): ReactNode {
  const { data, error, isPending } = useQuery({
    queryKey: ['counted', useId()],
    queryFn: count,
    // A count that failed is tried again on reconnecting. One that is shown stays, also once its subject is gone.
    staleTime: ({ state }) => (state.data === undefined ? 0 : 'static'),
    gcTime: 0,
  });
  const hold = use(HoldSubmit);
  useEffect(() => (isPending ? hold() : undefined), [isPending, hold]);
  return (
    <div aria-live="polite" aria-busy={isPending} className="grid gap-2 wrap-anywhere">
      {isPending && <p className="text-muted">Counting…</p>}
      {error && (
        <p className="text-warn">What this affects could not be counted. {problemOf(error).message}</p>
      )}
      {data !== undefined && children(data)}
    </div>
  );
}
