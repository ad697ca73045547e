import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import { Finding } from '../finding';
import { InsightCard } from '../insight-card';
import { Actions, ShippedNotice } from './actions';
import { ARM_TERMS, Arms } from './arms';
import { describeExperiment } from './kind-findings';
import { useResult } from './use-result';

const TERMS = [
  ...ARM_TERMS,
  {
    title: 'Winner',
    description:
      "The arm that beats every other at 95%, by a test that stays valid however often you look. It counts from the experiment's start to its stop, whatever range the page shows.",
  },
];

/** The result of an experiment on the variants of one kind. */
export function KindCard({ experiment }: { experiment: ExperimentView }): ReactNode {
  const { canEdit } = useApp();
  const { id, name, kind, goal, stoppedAt, keptAt } = experiment;
  return (
    <InsightCard
      title={name}
      lead={
        <span className="wrap-anywhere">
          Devices that were given <bdi>{kind}</bdi>, from the start {stoppedAt ? 'to the stop' : 'until now'}.
          {keptAt && ' This result is final, and outlasts its events.'}
          <ShippedNotice experiment={experiment} />
        </span>
      }
      insight={useResult('experiment', id)}
      terms={TERMS}
      aside={canEdit && <Actions experiment={experiment} />}
    >
      {(result) => (
        <>
          <Finding {...describeExperiment(result, { goal, isRunning: stoppedAt === null })} />
          <Arms result={result} isRecorded />
        </>
      )}
    </InsightCard>
  );
}
