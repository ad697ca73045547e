'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useChoice, useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { kindIn } from '../use-insight';
import { NewExperiment } from './new-experiment';
import { ResultCard } from './result-card';
import { VariantsCard } from './variants-card';

export function Experiment(): ReactNode {
  const [{ appId, canEdit }, kind] = [useApp(), kindIn(useView())];
  const query = useQuery(trpc.experiments.list.queryOptions({ appId }));
  const experiments = query.data?.filter((each) => kind === undefined || each.kind === kind) ?? [];
  const [id, choose] = useChoice(
    'experiment',
    experiments.map((each) => each.id),
  );
  const chosen = experiments.find((each) => each.id === id);
  return (
    <>
      {chosen && <ResultCard key={chosen.id} experiment={chosen} />}
      <Card title="Experiments" aside={canEdit && <NewExperiment />}>
        <QueryBoundary query={query}>
          {() =>
            experiments.length === 0 ? (
              <EmptyState
                title="No experiments"
                text={`${canEdit ? 'Start one here.' : 'An admin can start one.'} In the app, pick an arm with the SDK's variant, and pass it with each refresh.`}
              />
            ) : (
              <Rows>
                {experiments.map((each) => (
                  <ExperimentRow
                    key={each.id}
                    experiment={each}
                    onShow={each === chosen ? undefined : () => choose(each.id)}
                  />
                ))}
              </Rows>
            )
          }
        </QueryBoundary>
      </Card>
      {query.data && <VariantsCard withExperiment={query.data.map((each) => each.kind)} />}
    </>
  );
}

function ExperimentRow({
  experiment,
  onShow,
}: {
  experiment: ExperimentView;
  onShow?: () => void;
}): ReactNode {
  const { name, kind, arms, startedAt, stoppedAt, shipped } = experiment;
  const zone = Zone.named(useApp().app.timezone);
  const dateOf = (time: string): string =>
    formatDate(formatDay(zone.dayOf(Date.parse(time))), { year: true });
  const dates = stoppedAt ? `${dateOf(startedAt)} to ${dateOf(stoppedAt)}` : `since ${dateOf(startedAt)}`;
  return (
    <Row
      title={<bdi>{name}</bdi>}
      detail={
        <>
          <bdi>{kind}</bdi> · <bdi>{arms.join(', ')}</bdi> · {dates}
        </>
      }
    >
      {shipped !== null ? (
        <Badge tone="good">Shipped</Badge>
      ) : stoppedAt ? (
        <Badge>Stopped</Badge>
      ) : (
        <Badge tone="accent">Running</Badge>
      )}
      {onShow && (
        <Button small aria-label={`Show ${name}`} onClick={onShow}>
          Show
        </Button>
      )}
    </Row>
  );
}
