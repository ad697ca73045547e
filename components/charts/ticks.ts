import type { Unit } from '../format';

const MAX_STEPS = 5;
const [MINUTE, HOUR] = [60, 3600];

/** Round ticks that only just cover zero and the values. Refunds can make one negative. */
export function valueTicks(values: (number | null)[], unit: Unit): number[] {
  const end = (pick: typeof Math.max): number =>
    values.reduce<number>((found, value) => pick(found, value ?? 0), 0);
  const [least, most] = [end(Math.min), end(Math.max)];
  const base = unit !== 'seconds' ? 1 : most > 2 * HOUR ? HOUR : MINUTE;
  const size = (most - least) / base || 1;
  const power = 10 ** Math.floor(Math.log10(size / MAX_STEPS));
  const round =
    [1, 2, 5].map((factor) => factor * power).find((each) => each * MAX_STEPS >= size) ?? 10 * power;
  const step = unit === 'count' || unit === 'seconds' ? Math.max(1, round) : round;
  const [first, last] = [Math.floor(least / step), Math.ceil((least / base + size) / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step * base);
}
