import type { ReactNode } from 'react';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { changeView, useView } from '@/components/report/view';
import { EmptyState } from '@/components/ui/notice';
import { Select } from '@/components/ui/select';
import { useGoal } from '../goal-select';
import { InsightCard } from '../insight-card';
import { useSplit } from '../split-select';
import { kindIn, useInsight } from '../use-insight';
import { ARM_TERMS, Arms } from './arms';

/** For variants that have no experiment. */
export function VariantsCard({ withExperiment }: { withExperiment: string[] }): ReactNode {
  const data = useReport({
    metrics: ['refreshes'],
    by: ['kind', 'variant'],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  }).answer;
  const tried =
    data?.rows.flatMap((row) => (row.kind !== null && row.variant !== null ? String(row.kind) : [])) ?? [];
  const kind = kindIn(useView()) ?? tried.find((each) => !withExperiment.includes(each));
  const [goal, goalSelect] = useGoal('Converts on', 'Converts on a tap');
  const insight = useInsight('experiment', { kind, goal, by: useSplit() }, kind !== undefined);
  if (kind === undefined) return null;
  const choosers = (
    <>
      <Select
        label="Kind"
        options={[...new Set([kind, ...tried])].map((each) => [each, each])}
        value={kind}
        onChoose={(chosen) => changeView({ kind: chosen })}
      />
      {goalSelect}
    </>
  );
  return (
    <InsightCard
      title="Variants in this period"
      lead="A range that moves would name too many false winners, so only an experiment names one."
      insight={insight}
      terms={ARM_TERMS}
      aside={choosers}
    >
      {(result) =>
        result.variants.length === 0 ? (
          <EmptyState title="This kind has no variants in this period" />
        ) : (
          <Arms result={result} isRecorded={false} />
        )
      }
    </InsightCard>
  );
}
