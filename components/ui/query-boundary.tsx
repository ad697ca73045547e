import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { problemOf } from '../api';
import { Button } from './button';
import { EmptyState, Skeleton } from './notice';

function QueryError({ error, onRetry }: { error: unknown; onRetry: () => unknown }): ReactNode {
  return (
    <EmptyState title="This did not load" text={problemOf(error).message}>
      <Button small onClick={onRetry}>
        Try again
      </Button>
    </EmptyState>
  );
}

/** Shows a query's data, or that it is loading or has failed. */
export function QueryBoundary<T>({
  query,
  children,
}: {
  query: UseQueryResult<T, unknown>;
  children: (data: T) => ReactNode;
}): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.isError ? <QueryError error={query.error} onRetry={() => query.refetch()} /> : <Skeleton />;
}
