import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, queryClient, trpc } from '@/components/api';
import { formatValue } from '@/components/format';
import { CardTools } from '@/components/report/card-tools';
import { useView } from '@/components/report/view';
import { LIVE, useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { QueryBoundary } from '@/components/ui/query-boundary';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import type { Experiment } from '@/server/analytics/insights/experiment';
import { insightRows } from '../insight-rows';
import { ArmToShip } from './arm-to-ship';
import { ARM_TERMS, Arms } from './arms';

const TERMS = [
  ...ARM_TERMS,
  {
    title: 'Winner',
    description:
      "The arm that beats every other at 95%, by a test that stays valid however often you look. It counts from the experiment's start to its stop, whatever range the page shows.",
  },
];

export function ResultCard({ experiment }: { experiment: ExperimentView }): ReactNode {
  const [{ appId, canEdit }, { debug, filters }] = [useApp(), useView()];
  const { id, name, kind, goal, stoppedAt, keptAt, shipped } = experiment;
  const options = trpc.experiments.result.queryOptions({ appId, id, debug }, LIVE);
  const query = useQuery(options);
  const { data } = query;
  return (
    <Card
      title={<bdi className="wrap-anywhere">{name}</bdi>}
      lead={
        <span className="wrap-anywhere">
          Devices that were given <bdi>{kind}</bdi> and then{' '}
          {goal === null ? (
            'tapped it'
          ) : (
            <>
              reached <bdi>{goal}</bdi>
            </>
          )}
          , from the start {stoppedAt ? 'to the stop' : 'until now'}.
          {keptAt && ' This result is final, and outlasts its events.'}
        </span>
      }
      aside={
        <>
          {canEdit && <Actions experiment={experiment} result={debug ? undefined : data} />}
          <CardTools
            title={name}
            terms={TERMS}
            paths={[`/experiments/${id}${debug ? '?debug=true' : ''}`]}
            table={data && (() => insightRows('experiment', data))}
          />
        </>
      }
    >
      {filters.length > 0 && (
        <p className="text-warn">This result counts all devices. The page's filters do not apply to it.</p>
      )}
      {shipped !== null && (
        <p className="text-good wrap-anywhere">
          Every device gets <bdi className="font-medium">{shipped}</bdi> once its app has been opened.
        </p>
      )}
      <QueryBoundary query={query}>
        {(result) => (
          <>
            <Verdict {...result} isRunning={stoppedAt === null} />
            <Arms {...result} />
          </>
        )}
      </QueryBoundary>
    </Card>
  );
}

function Verdict({
  winner,
  countingBehind,
  enoughData,
  devicesNeeded,
  isRunning,
}: Experiment & { isRunning: boolean }): ReactNode {
  return (
    <div>
      <p className="text-2xl font-semibold tracking-tight wrap-anywhere">
        {winner !== null
          ? `${winner} wins`
          : countingBehind
            ? 'Still counting'
            : !enoughData
              ? 'Too little data'
              : isRunning
                ? 'No winner yet'
                : 'No winner'}
      </p>
      {countingBehind && (
        <p className="text-muted">
          Many events have just arrived. No winner is named until they are counted.
        </p>
      )}
      {winner === null && !countingBehind && enoughData && isRunning && (
        <p className="text-muted">
          {devicesNeeded === null
            ? 'The best arms are level, so no number of devices is likely to decide it.'
            : `If these rates hold, a decision takes about ${formatValue(Number(devicesNeeded.toPrecision(2)))} more devices. An early lead often shrinks, and then it takes more.`}
        </p>
      )}
    </div>
  );
}

function Actions({
  experiment: { id, name, arms, stoppedAt, shipped },
  result,
}: {
  experiment: ExperimentView;
  /** Of real devices, since those are who gets a shipped arm. */
  result: Experiment | undefined;
}): ReactNode {
  const { appId } = useApp();
  const update = (changes: { stop?: true; ship?: string | null }): Promise<unknown> =>
    change(api.experiments.update.mutate({ appId, id, changes }));
  async function remove(): Promise<void> {
    await api.experiments.delete.mutate({ appId, id });
    // Its result is gone, and must not be asked for again.
    await queryClient.invalidateQueries(trpc.experiments.list.queryFilter());
  }
  if (shipped !== null) {
    return (
      <Confirm
        key="take back"
        small
        tone="plain"
        action="Take back"
        title="Take the shipped arm back"
        onConfirm={() => update({ ship: null })}
      >
        <p>Each device goes back to its own arm. The experiment stays stopped.</p>
      </Confirm>
    );
  }
  return (
    <>
      <Confirm
        small
        tone={result?.winner ? 'primary' : 'plain'}
        action="Ship"
        title="Ship an arm"
        onConfirm={({ text }) => update({ ship: text('ship') })}
      >
        <ArmToShip arms={arms} result={result} />
      </Confirm>
      {stoppedAt === null ? (
        <Confirm
          key="stop"
          small
          tone="plain"
          action="Stop"
          title={`Stop the experiment ${name}?`}
          onConfirm={() => update({ stop: true })}
        >
          <p>
            Nothing that happens from now on counts, and it cannot be started again. Devices keep their arms
            until you ship one.
          </p>
        </Confirm>
      ) : (
        <Confirm
          key="delete"
          small
          action="Delete"
          title={`Delete the experiment ${name}?`}
          onConfirm={remove}
        >
          <p>Its dates and its result are lost. The events stay.</p>
        </Confirm>
      )}
    </>
  );
}
