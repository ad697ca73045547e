import { expect, test } from 'vitest';
import { formatValue } from '../format';
import { changeOf } from './change';

test.each([
  [0, '0 s'],
  [12.5, '12.5 s'],
  [59.999, '1 min'],
  [89, '1 min 29 s'],
  [3599.6, '1 h'],
  [4229, '1 h 10 min'],
  [4_000_000, '1,111 h 7 min'],
])('%d seconds are shown as %s', (seconds, text) => {
  expect(formatValue(seconds, 'seconds')).toBe(text);
});

test.each([
  [2670, 2545, 'seconds', ['44 min 30 s', '42 min 25 s', '4.9%']],
  [3689, 3631, 'seconds', ['1 h 1 min', '1 h 1 min', undefined]],
  [0.1004, 0.0996, 'rate', ['10%', '10%', undefined]],
  [0.1026, 0.1004, 'rate', ['10.3%', '10%', '0.3 pts']],
])('the change from %d and %d agrees with the figures beside it', (value, before, unit, shown) => {
  const change = changeOf(value, before, unit);
  expect([formatValue(value, unit), formatValue(before, unit), change?.text]).toEqual(shown);
});
