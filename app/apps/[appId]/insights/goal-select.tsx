import type { ReactNode } from 'react';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { useOpenChoice } from '@/components/report/view';
import { Select } from '@/components/ui/select';

/** The goal that is chosen, if any, and its chooser. */
export function useGoal(label: string, none: string): [string | undefined, ReactNode] {
  const data = useReport({
    metrics: ['goals'],
    by: ['name'],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  }).answer;
  const known = data?.rows.map(({ name }) => String(name)) ?? [];
  const [goal, choose, names] = useOpenChoice('goal', known);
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
