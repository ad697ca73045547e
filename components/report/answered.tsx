import clsx from 'clsx';
import type { ReactNode } from 'react';
import { useApp } from '../shell/app-context';
import { Button, ButtonLink } from '../ui/button';
import { Loaded } from '../ui/loaded';
import { Blank } from '../ui/notice';
import { dimensionNoun } from './labels';
import type { Obstacle } from './plan';
import type { Answer, Asked } from './use-report';
import { changeView, dropFilters, useView } from './view';

interface AnsweredProps {
  asked: Asked;
  /** The same in every state, so that the page stays still. */
  height?: string;
  children: (answer: Answer) => ReactNode;
}

/** Shows a report, or says why not and what to do next. */
export function Answered({
  asked: { obstacle, result },
  height = 'h-66',
  children,
}: AnsweredProps): ReactNode {
  return (
    <div
      aria-busy={result.isPlaceholderData}
      className={clsx(height, 'min-w-0 transition-opacity aria-busy:opacity-60')}
    >
      {obstacle ? (
        <Obstructed obstacle={obstacle} />
      ) : (
        <Loaded query={result}>{(answer) => (isEmpty(answer) ? <Nothing /> : children(answer))}</Loaded>
      )}
    </div>
  );
}

export function Obstructed({ obstacle }: { obstacle: Obstacle }): ReactNode {
  return (
    <Blank title="Not with this filter" text={obstacle.reason}>
      <Button small onClick={() => dropFilters([obstacle.dimension])}>
        Remove the {dimensionNoun(obstacle.dimension)} filter
      </Button>
    </Blank>
  );
}

function isEmpty({ rows, ask }: Answer): boolean {
  return !rows.some((row) => ask.metrics.some((metric) => row[metric]));
}

function Nothing(): ReactNode {
  const { filters, period } = useView();
  const { base, role } = useApp();
  if (filters.length > 0) {
    return (
      <Blank title="Nothing matches these filters">
        <Button small onClick={() => dropFilters(filters.map(({ dimension }) => dimension))}>
          Clear filters
        </Button>
      </Blank>
    );
  }
  return (
    <Blank title="None in this period">
      {period !== '365d' && (
        <Button small onClick={() => changeView({ period: '365d', from: undefined, to: undefined })}>
          Look back a year
        </Button>
      )}
      {role !== 'guest' && (
        <ButtonLink small href={`${base}/setup`}>
          Check the set-up
        </ButtonLink>
      )}
    </Blank>
  );
}
