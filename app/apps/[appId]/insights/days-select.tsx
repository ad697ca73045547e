import type { ReactNode } from 'react';
import { useOpenChoice } from '@/components/report/view';
import { Select } from '@/components/ui/select';

/** For how many days each user is followed, and its chooser. */
export function useDays(offered: readonly number[], usual: number): [string, ReactNode] {
  const [chosen, choose, options] = useOpenChoice('days', offered.map(String));
  const days = chosen || String(usual);
  return [
    days,
    <Select
      key="days"
      label="Days to follow each user"
      options={options.map((each) => [each, `Follow for ${each} ${each === '1' ? 'day' : 'days'}`])}
      value={days}
      onChoose={choose}
    />,
  ];
}
