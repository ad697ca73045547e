import clsx from 'clsx';
import type { ReactNode } from 'react';
import { Button, ButtonLink } from '../ui/button';
import { EmptyState } from '../ui/notice';
import { QueryBoundary } from '../ui/query-boundary';
import { dimensionNoun } from './labels';
import type { FilterConflict } from './plan';
import { useSource } from './source';
import type { ReportData, ReportQuery } from './use-report';
import { changeView, dropFilters, useView } from './view';

interface ReportBoundaryProps {
  report: ReportQuery;
  /** The same in every state, so that the page stays still. */
  height?: string;
  children: (data: ReportData) => ReactNode;
}

/** Shows a report, or says why not and what to do next. */
export function ReportBoundary({
  report: { conflict, result },
  height = 'h-66',
  children,
}: ReportBoundaryProps): ReactNode {
  return (
    <div
      aria-busy={result.isPlaceholderData}
      className={clsx(height, 'min-w-0 transition-opacity aria-busy:opacity-60')}
    >
      {conflict ? (
        <FilterConflictNotice conflict={conflict} />
      ) : (
        <QueryBoundary query={result}>
          {(data) => (isEmpty(data) ? <EmptyReport /> : children(data))}
        </QueryBoundary>
      )}
    </div>
  );
}

export function FilterConflictNotice({ conflict }: { conflict: FilterConflict }): ReactNode {
  return (
    <EmptyState title="Not with this filter" text={conflict.reason}>
      <Button small onClick={() => dropFilters([conflict.dimension])}>
        Remove the {dimensionNoun(conflict.dimension)} filter
      </Button>
    </EmptyState>
  );
}

function isEmpty({ rows, spec }: ReportData): boolean {
  return !rows.some((row) => spec.metrics.some((metric) => row[metric]));
}

function EmptyReport(): ReactNode {
  const { filters, period } = useView();
  const { setupPath } = useSource();
  if (filters.length > 0) {
    return (
      <EmptyState title="Nothing matches these filters">
        <Button small onClick={() => dropFilters(filters.map(({ dimension }) => dimension))}>
          Clear filters
        </Button>
      </EmptyState>
    );
  }
  return (
    <EmptyState title="None in this period">
      {period !== '365d' && (
        <Button small onClick={() => changeView({ period: '365d', from: undefined, to: undefined })}>
          Look back a year
        </Button>
      )}
      {setupPath && (
        <ButtonLink small href={setupPath}>
          Check the set-up
        </ButtonLink>
      )}
    </EmptyState>
  );
}
