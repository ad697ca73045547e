import { isAsOfDay, type Metric } from '@/server/analytics/reports/metrics';
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { formatValue, rounded, type Unit } from '../format';

/** From this length on, the rest of today is a small part of a range. */
const MIN_DAYS_UNFINISHED = 28;

/** Whether the hours that today still lacks would look like a drop. What is installed does not build up in a day. */
export function isTooEarly({ measure }: Metric, { from, to }: Range, today: Day): boolean {
  return !isAsOfDay(measure) && (to > today || (to === today && to - from + 1 < MIN_DAYS_UNFINISHED));
}

export interface Change {
  up: boolean;
  text: string;
}

/** A rate changes by points, and anything else by a share. Undefined with no change, or no base for a share. */
export function changeOf(exact: number, exactBefore: number, unit: Unit): Change | undefined {
  const [value, before] = [rounded(exact, unit), rounded(exactBefore, unit)];
  if (value === before || (before === 0 && unit !== 'rate')) return undefined;
  const share = Math.abs(value - before) / (unit === 'rate' ? 1 : Math.abs(before));
  const text = share < 0.0005 ? '<0.1%' : formatValue(share, 'rate');
  return { up: value > before, text: unit === 'rate' ? text.replace('%', ' pts') : text };
}
