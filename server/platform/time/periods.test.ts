import { expect, test } from 'vitest';
import { formatDay, parseDay } from './days';
import { rangeToCompare } from './periods';

test.each([
  ['2026-12-01 2026-12-24', '2026-11-01 2026-11-24'],
  ['2026-03-01 2026-03-30', '2026-02-01 2026-02-28'],
  ['2026-02-01 2026-02-28', '2026-01-01 2026-01-31'],
  ['2026-02-28 2026-02-28', '2026-01-28 2026-01-28'],
  ['1970-01-05 1970-01-06', undefined],
])('a month before %s is %s', (range, expected) => {
  const [from, to] = range.split(' ').map(parseDay);
  const earlier = rangeToCompare({ from, to }, 'month');
  expect(earlier && `${formatDay(earlier.from)} ${formatDay(earlier.to)}`).toBe(expected);
});
