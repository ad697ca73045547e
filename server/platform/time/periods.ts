import { type Day, firstOfMonth } from './days';

export interface Range {
  from: Day;
  to: Day;
}

/** From one instant up to another, in Unix milliseconds. */
export interface Span {
  start: number;
  end: number;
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

export const COMPARISONS = ['previous', 'month', 'year', 'off'] as const;

export type Comparison = (typeof COMPARISONS)[number];

/** As many days again, just before; the same dates a month before; or 52 weeks before, so that weekdays line up. */
export function rangeToCompare({ from, to }: Range, comparison: Comparison): Range | undefined {
  const shift = comparison === 'year' ? 364 : to - from + 1;
  const earlier = comparison === 'month' ? monthBefore({ from, to }) : { from: from - shift, to: to - shift };
  return comparison === 'off' || earlier.from < 0 ? undefined : earlier;
}

/** A whole month is compared with a whole month, and a date that the earlier month lacks becomes its last. */
function monthBefore({ from, to }: Range): Range {
  const endBefore = (day: Day): Day => firstOfMonth(day) - 1;
  const sameDate = (day: Day): Day =>
    Math.min(firstOfMonth(endBefore(day)) + day - firstOfMonth(day), endBefore(day));
  const isWhole = from === firstOfMonth(from) && to + 1 === firstOfMonth(to + 1);
  return { from: sameDate(from), to: isWhole ? endBefore(to) : sameDate(to) };
}
