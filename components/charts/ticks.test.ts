import { expect, test } from 'vitest';
import { valueTicks } from './ticks';

test('ticks cover zero and every value, also a day of refunds', () => {
  expect(valueTicks([3, null, 38], 'count')).toEqual([0, 10, 20, 30, 40]);
  expect(valueTicks([], 'count')).toEqual([0, 1]);
  expect(valueTicks([-12, 25], 'amount')).toEqual([-20, -10, 0, 10, 20, 30]);
  expect(valueTicks([-15], 'amount')).toEqual([-15, -10, -5, 0]);
});
