import clsx from 'clsx';
import type { ReactNode } from 'react';
import { Button, ButtonLink } from '../ui/button';
import { EmptyState } from '../ui/notice';
import { StateBoundary } from '../ui/query-boundary';
import type { Conflict } from '../ui/query-state';
import { dimensionNoun } from './labels';
import { useSource } from './source';
import { isEmpty, type ReportData, type ReportQuery, type Reports } from './use-report';
import { changeView, dropParameters, useRemovableFilters, useView } from './view';

interface ReportBoundaryProps<T> {
  report: ReportQuery<T>;
  /** The same in every state, so that the page stays still. */
  height?: string;
  children: (data: T) => ReactNode;
}

/** Shows a report, or says why not and what to do next. */
export function ReportBoundary<T extends ReportData | Reports>({
  report,
  height = 'h-66',
  children,
}: ReportBoundaryProps<T>): ReactNode {
  const isBlank = (data: ReportData | Reports): boolean =>
    [data].flat().every((each) => !each || isEmpty(each));
  return (
    <div className={clsx(height, 'min-w-0')}>
      <StateBoundary state={report.state} explain={explainConflict}>
        {(data) => (isBlank(data) ? <EmptyReport /> : children(data))}
      </StateBoundary>
    </div>
  );
}

export const explainConflict = (conflict: Conflict): ReactNode => <ConflictNotice {...conflict} />;

function ConflictNotice({ field, message }: Conflict): ReactNode {
  const filter = useRemovableFilters().find(({ dimension }) => dimension === field);
  if (filter) {
    return (
      <EmptyState title="Not with this filter" text={message}>
        <Button small onClick={() => dropParameters([filter.dimension])}>
          Remove the {dimensionNoun(filter.dimension)} filter
        </Button>
      </EmptyState>
    );
  }
  if (field !== 'from' && field !== 'to') return <EmptyState title="This cannot be shown" text={message} />;
  // The API's advice names its own parameters.
  const text = message.includes('retention')
    ? 'This needs single events, and those of the first days are no longer kept. Choose later days, or a simpler question.'
    : 'A range can be up to ten years long, from 1970 on.';
  return (
    <EmptyState title="Not with these dates" text={text}>
      <Button small onClick={() => changeView({ period: '7d', from: undefined, to: undefined })}>
        Show the last 7 days
      </Button>
    </EmptyState>
  );
}

function EmptyReport(): ReactNode {
  const [{ period }, filters] = [useView(), useRemovableFilters()];
  const { setupPath } = useSource();
  if (filters.length > 0) {
    return (
      <EmptyState title="Nothing matches these filters">
        <Button small onClick={() => dropParameters(filters.map(({ dimension }) => dimension))}>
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
