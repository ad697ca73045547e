'use client';

import { useQuery } from '@tanstack/react-query';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useKnownNames } from '@/components/report/use-known-names';
import { useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Badge, EmptyState, Skeleton } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { kindIn } from '../use-insight';
import { KindCard } from './kind-card';
import { NewExperiments } from './new-experiment';
import { showExperiment } from './show-experiment';
import { RecordedTestCard, UnrecordedTestCard } from './test-cards';
import { VariantsCard } from './variants-card';

const ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export function Experiment(): ReactNode {
  const [{ appId, canEdit }, kind, known] = [useApp(), kindIn(useView()), useKnownNames()];
  const query = useQuery(trpc.experiments.list.queryOptions({ appId }));
  const all = query.data ?? [];
  const recorded = all.filter((each) => kind === undefined || each.kind === null || each.kind === kind);
  const names = known.experiments.filter(
    (name) => !all.some((each) => each.kind === null && each.name === name),
  );

  // The address holds a record's id, or the name in a test's exposures. The id of one that is gone shows the newest.
  const given = useSearchParams().get('experiment') ?? '';
  const isName = given !== '' && (!ID.test(given) || names.includes(given));
  const chosen = isName ? undefined : (recorded.find(({ id }) => id === given) ?? recorded[0]);
  const chosenName = isName ? given : query.data && !chosen ? names[0] : undefined;
  const Recorded = chosen?.kind === null ? RecordedTestCard : KindCard;
  return (
    <>
      {chosen && <Recorded key={chosen.id} experiment={chosen} />}
      {chosenName !== undefined && <UnrecordedTestCard key={chosenName} name={chosenName} />}
      <Card title="Experiments" aside={canEdit && <NewExperiments />}>
        <QueryBoundary query={query}>
          {() =>
            known.isLoading && recorded.length === 0 ? (
              <Skeleton />
            ) : recorded.length + names.length === 0 ? (
              <EmptyState
                title="No experiments"
                text={`A randomised test finds what a prompt, a widget or a Live Activity is worth. A design experiment compares the variants of one widget. ${canEdit ? 'Start one here.' : 'An admin can start one.'}`}
              />
            ) : (
              <Rows>
                {recorded.map((each) => (
                  <ExperimentRow key={each.id} experiment={each} isShown={each === chosen} />
                ))}
                {names.map((name) => (
                  <Row
                    key={name}
                    title={<bdi>{name}</bdi>}
                    detail="Randomised test · found in the app's exposures"
                  >
                    <Badge>Not recorded</Badge>
                    {name !== chosenName && <ShowButton name={name} experiment={name} />}
                  </Row>
                ))}
              </Rows>
            )
          }
        </QueryBoundary>
      </Card>
      {query.data && <VariantsCard withExperiment={all.flatMap((each) => each.kind ?? [])} />}
    </>
  );
}

function ShowButton({ name, experiment }: { name: string; experiment: string }): ReactNode {
  return (
    <Button small aria-label={`Show ${name}`} onClick={() => showExperiment(experiment)}>
      Show
    </Button>
  );
}

function ExperimentRow({ experiment, isShown }: { experiment: ExperimentView; isShown: boolean }): ReactNode {
  const { id, name, kind, arms, startedAt, stoppedAt, shipped } = experiment;
  const zone = Zone.named(useApp().app.timezone);
  const dateOf = (time: string): string =>
    formatDate(formatDay(zone.dayOf(Date.parse(time))), { year: true });
  const dates = stoppedAt ? `${dateOf(startedAt)} to ${dateOf(stoppedAt)}` : `since ${dateOf(startedAt)}`;
  return (
    <Row
      title={<bdi>{name}</bdi>}
      detail={
        <>
          <bdi>{kind ?? 'Randomised test'}</bdi> · <bdi>{arms.join(', ')}</bdi> · {dates}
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
      {!isShown && <ShowButton name={name} experiment={id} />}
    </Row>
  );
}
