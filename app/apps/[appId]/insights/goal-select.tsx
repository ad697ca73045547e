import type { ReactNode } from 'react';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { useOpenChoice } from '@/components/report/view';
import { Select } from '@/components/ui/select';

/** The most reached come first. */
export function useGoalNames(): string[] {
  const data = useReport({
    metrics: ['goals'],
    by: ['name'],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  }).answer;
  return data?.rows.map(({ name }) => String(name)) ?? [];
}

/** The goal that is chosen, if any, and its chooser. */
export function useGoal(label: string, none: string): [string | undefined, ReactNode] {
  const [goal, choose, names] = useOpenChoice('goal', useGoalNames());
  return [
    goal || undefined,
    <Select
      key="goal"
      label={label}
      options={[['', none], ...names.map((name) => [name, name] as const)]}
      value={goal}
      onChoose={choose}
    />,
  ];
}
