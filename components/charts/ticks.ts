import type { Unit } from '../format';

const MAX_STEPS = 5;
const [MINUTE, HOUR] = [60, 3600];

/** Round ticks from zero that only just cover the values. */
export function valueTicks(values: (number | null)[], unit: Unit): number[] {
  const most = values.reduce<number>((found, value) => Math.max(found, value ?? 0), 0);
  const base = unit !== 'seconds' ? 1 : most > 2 * HOUR ? HOUR : MINUTE;
  const largest = most / base || 1;
  const power = 10 ** Math.floor(Math.log10(largest / MAX_STEPS));
  const round =
    [1, 2, 5].map((factor) => factor * power).find((each) => each * MAX_STEPS >= largest) ?? 10 * power;
  const step = unit === 'count' || unit === 'seconds' ? Math.max(1, round) : round;
  return Array.from({ length: Math.ceil(largest / step) + 1 }, (_, index) => index * step * base);
}
