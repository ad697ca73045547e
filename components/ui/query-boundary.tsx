import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { queryClient } from '../api';
import { Button } from './button';
import { EmptyState, Skeleton } from './notice';
import { type Conflict, type Failure, type QueryState, shownIn, stateOf } from './query-state';

export const FAILURE_TITLES = { offline: 'No connection', failed: 'This did not load' };

/** All of them, since what broke one card has usually broken its neighbours. */
function retryFailed(): Promise<void> {
  return queryClient.refetchQueries({ type: 'active', predicate: ({ state }) => state.status === 'error' });
}

function Retry({ failure }: { failure: Failure }): ReactNode {
  return (
    failure.canRetry && (
      <Button small onClick={() => void retryFailed()}>
        Try again
      </Button>
    )
  );
}

interface StateBoundaryProps<T> {
  state: QueryState<T>;
  /** Stays in place when a refresh fails, under a warning. */
  kept?: T;
  /** In place of the plain message. */
  explain?: (conflict: Conflict) => ReactNode;
  children: (data: T) => ReactNode;
}

/** Shows the data, or says why not. */
export function StateBoundary<T>({ state, kept, explain, children }: StateBoundaryProps<T>): ReactNode {
  if (state.status === 'loading') return <Skeleton />;
  if (state.status === 'impossible')
    return explain?.(state) ?? <EmptyState title="This cannot be shown" text={state.message} />;
  const failure = 'data' in state ? undefined : state;
  const data = failure ? kept : shownIn(state);
  if (failure && data === undefined) {
    return (
      <EmptyState title={FAILURE_TITLES[failure.status]} text={failure.message}>
        <Retry failure={failure} />
      </EmptyState>
    );
  }
  return (
    <>
      {failure && (
        <p className="flex flex-wrap items-center justify-between gap-2 text-warn">
          This may be out of date. {failure.message} <Retry failure={failure} />
        </p>
      )}
      <div aria-busy={state.status === 'stale'} className="contents aria-busy:*:opacity-60">
        {children(data as T)}
      </div>
    </>
  );
}

/** For lists and forms. They outlast a failed refresh, or what is being typed into them would be lost. */
export function QueryBoundary<T>({
  query,
  children,
}: {
  query: UseQueryResult<T, unknown>;
  children: (data: T) => ReactNode;
}): ReactNode {
  return (
    <StateBoundary state={stateOf(query)} kept={query.isPlaceholderData ? undefined : query.data}>
      {children}
    </StateBoundary>
  );
}
