import { type Day, firstOfMonth } from './days';

export interface Range {
  from: Day;
  to: Day;
}

const lastDays =
  (days: number) =>
  (today: Day): Range => ({ from: today - days + 1, to: today });

/** Named ranges. Those that count days end today. */
export const PERIODS = {
  today: { title: 'Today', rangeOn: lastDays(1) },
  yesterday: { title: 'Yesterday', rangeOn: (today) => lastDays(1)(today - 1) },
  '7d': { title: 'Last 7 days', rangeOn: lastDays(7) },
  '30d': { title: 'Last 30 days', rangeOn: lastDays(30) },
  '90d': { title: 'Last 90 days', rangeOn: lastDays(90) },
  '365d': { title: 'Last 365 days', rangeOn: lastDays(365) },
  month: { title: 'This month', rangeOn: (today) => ({ from: firstOfMonth(today), to: today }) },
  last_month: {
    title: 'Last month',
    rangeOn: (today) => ({ from: firstOfMonth(firstOfMonth(today) - 1), to: firstOfMonth(today) - 1 }),
  },
} satisfies Record<string, { title: string; rangeOn: (today: Day) => Range }>;

export type Period = keyof typeof PERIODS;

export const PERIOD_NAMES = Object.keys(PERIODS) as Period[];

export const DEFAULT_PERIOD: Period = '30d';

export const COMPARISONS = ['previous', 'year', 'off'] as const;

export type Comparison = (typeof COMPARISONS)[number];

/** As many days again, just before; or 52 weeks before, so that weekdays line up. */
export function rangeToCompare({ from, to }: Range, comparison: Comparison): Range | undefined {
  const shift = comparison === 'year' ? 364 : to - from + 1;
  return comparison === 'off' || from < shift ? undefined : { from: from - shift, to: to - shift };
}
