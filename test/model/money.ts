// Goals' values, as sent and in the reporting currency.
import { groupBy } from './group-by';
import type { Item } from './rules';

export interface Money {
  currency?: string;
  rates?: Record<string, number>;
}

/** Each value counts to the nearest millionth. */
export const sumOfValues = (goals: Pick<Item, 'value'>[]) =>
  Number(goals.reduce((sum, { value }) => sum + BigInt(value.toFixed(6).replace('.', '')), 0n)) / 1e6;

export const rateOf = (currency: string | undefined, money: Money): number | undefined =>
  currency === undefined || currency === money.currency ? 1 : money.currency && money.rates?.[currency];

export const revenueOf = (goals: Item[]) =>
  sumOfValues(goals.map(({ value, rate = 0 }) => ({ value: value * rate })));

/** The number of goals in each currency that has no rate. */
export function unconvertedOf(goals: Item[]): Record<string, number> {
  const left = goals.filter(({ rate }) => rate === undefined);
  return Object.fromEntries(
    [...groupBy(left, ({ labels }) => labels.currency)].map(([currency, own]) => [currency, own.length]),
  );
}
