import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, queryClient, trpc } from '@/components/api';
import { LIVE, useApp } from '@/components/shell/app-context';
import { Confirm } from '@/components/ui/dialog';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import { ArmToShip, winnerIn } from './arm-to-ship';

export function Actions({
  experiment: { id, name, kind, arms, stoppedAt, shipped },
}: {
  experiment: ExperimentView;
}): ReactNode {
  const { appId } = useApp();
  // Of all real devices, whatever the page looks at, since those are who gets a shipped arm.
  const { data: result } = useQuery(trpc.experiments.result.queryOptions({ appId, id, query: '' }, LIVE));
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
        tone={winnerIn(result) ? 'primary' : 'plain'}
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
            {kind === null
              ? 'Nobody else enters, and those who have are followed to the end of their days.'
              : 'Nothing that happens from now on counts.'}{' '}
            It cannot be started again. Devices keep their arms until you ship one.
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

export function ShippedNotice({ experiment: { shipped } }: { experiment: ExperimentView }): ReactNode {
  if (shipped === null) return null;
  return (
    <span className="block text-good wrap-anywhere">
      Every device gets <bdi className="font-medium">{shipped}</bdi> once its app has been opened.
    </span>
  );
}
