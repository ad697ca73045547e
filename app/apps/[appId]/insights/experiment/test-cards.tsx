import type { ReactNode } from 'react';
import { plural } from '@/components/format';
import { useOpenChoice, useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Select } from '@/components/ui/select';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import { DEFAULT_DAYS } from '@/server/analytics/insights/follow-up';
import { useDays } from '../days-select';
import { useGoal } from '../goal-select';
import { InsightCard, KindSelect } from '../insight-card';
import { useSplit } from '../split-select';
import { kindIn, useInsight } from '../use-insight';
import { quoted } from '../words';
import { Actions, ShippedNotice } from './actions';
import { plannedSplit, testTable } from './test-findings';
import { TestResult } from './test-result';
import { useResult } from './use-result';

const DAYS = [1, 7, 14, 28, 56, 90];
const TERMS = [
  {
    title: 'Who is counted',
    description:
      'A user enters at their first exposure and keeps that arm, whatever they do next. They are followed on all their devices, from the next day on, and count once all their days have passed.',
  },
  {
    title: 'For each user',
    description:
      'The difference between an arm and the control. Chance decided who is in which, so the arm caused it.',
  },
  {
    title: 'For each user who was persuaded',
    description:
      'That difference, divided by the difference in the share who have the widget. It assumes that the arm works only through the widget, and says nothing of those who would add it anyway. It is shown once the arms plainly differ in that share, with a 95% interval for a single look.',
  },
];
const RECORDED_TERMS = [
  ...TERMS,
  {
    title: 'Clear change',
    description:
      'The interval for each user does not include 0. It is wider than a plain 95% interval, so that it stays valid however often you look, and at whichever outcome. The test counts from its start to its stop, whatever range the page shows.',
  },
  {
    title: 'Winner',
    description:
      'The arm that is clearly ahead of every other in goals, revenue or active days, and clearly behind in none.',
  },
];
const UNRECORDED_TERMS = [
  ...TERMS,
  {
    title: 'Clear change',
    description: 'Its 95% interval does not include 0. That holds for one look, at one outcome.',
  },
];

export function RecordedTestCard({ experiment }: { experiment: ExperimentView }): ReactNode {
  const [{ canEdit }, kind] = [useApp(), kindIn(useView())];
  const { id, name, days, goal } = experiment;
  return (
    <InsightCard
      title={name}
      lead={
        <span className="wrap-anywhere">
          A randomised test with {plannedSplit(experiment)}. It follows each user for{' '}
          {plural(days ?? DEFAULT_DAYS.other, 'day')}, and counts{' '}
          {goal === null ? 'every goal' : `the goal ${quoted(goal)}`}. The page's dates do not apply.
          {kind !== undefined && (
            <span className="block text-warn">It counts any widget, so the kind filter does not apply.</span>
          )}
          <ShippedNotice experiment={experiment} />
        </span>
      }
      insight={useResult('impact', id)}
      terms={RECORDED_TERMS}
      table={testTable}
      aside={canEdit && <Actions experiment={experiment} />}
    >
      {(test) => <TestResult test={test} goal={goal ?? undefined} record={experiment} />}
    </InsightCard>
  );
}

/** For a test that is known only by the name in its exposures, such as one that another tool assigns. */
export function UnrecordedTestCard({ name }: { name: string }): ReactNode {
  const [goal, goalSelect] = useGoal('Goal', 'Any goal');
  const [days, daysSelect] = useDays(DAYS, DEFAULT_DAYS.other);
  const [chosen, choose] = useOpenChoice('control', []);
  const insight = useInsight('impact', {
    experiment: name,
    control: chosen || undefined,
    goal,
    days,
    by: useSplit(),
  });
  const arms = new Set([chosen || [], insight.answer?.entered.map(({ variant }) => variant) ?? []].flat());
  const choosers = (
    <>
      <Select
        label="Control"
        options={[
          ['', 'Guess the control'],
          ...[...arms].sort().map((arm) => [arm, `Against ${arm}`] as const),
        ]}
        value={chosen || (insight.answer?.control ?? '')}
        onChoose={choose}
      />
      <KindSelect />
      {goalSelect}
      {daysSelect}
    </>
  );
  return (
    <InsightCard
      title={name}
      lead="Users whose first exposure lies in this period. This test was not started here, so decide beforehand when to read it. Watching until a change looks clear finds false ones."
      insight={insight}
      terms={UNRECORDED_TERMS}
      table={testTable}
      aside={choosers}
    >
      {(test) => <TestResult test={test} goal={goal} />}
    </InsightCard>
  );
}
