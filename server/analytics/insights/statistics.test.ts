import { expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { chiSquared, isUneven, sureWinner, wilsonInterval } from './statistics';

// The four examples of Newcombe (1998), Statistics in Medicine 17, by the score method.
test.each([
  [81, 263, 0.2553, 0.3662],
  [15, 148, 0.0624, 0.1605],
  [0, 20, 0, 0.1611],
  [1, 29, 0.0061, 0.1718],
])("Wilson's interval for %i of %i", (converted, exposed, low, high) => {
  expect(wilsonInterval({ converted, exposed })).toEqual([expect.closeTo(low, 4), expect.closeTo(high, 4)]);
});

test('a split is uneven only beyond chance', () => {
  expect(chiSquared([5, 8, 9, 8, 10, 20])).toBeCloseTo(13.4);
  expect([isUneven([890, 110], [90, 10]), isUneven([860, 140], [9, 1])]).toEqual([false, true]);
  expect([[520, 480], [560, 440], [3, 0], [100], []].map((counts) => isUneven(counts))).toEqual([
    false,
    true,
    false,
    false,
    false,
  ]);
});

/** The share of experiments in which `judge` names a winner on any of 60 days. */
function shareWithWinner(rates: number[], devicesADay: number, judge: (arms) => unknown = sureWinner) {
  const runs = Array.from({ length: 400 }, (_, seed) => {
    const [random, arms] = [new Random(seed), rates.map(() => ({ exposed: 0, converted: 0 }))];
    for (let day = 0; day < 60; day++) {
      for (let device = 0; device < devicesADay; device++) {
        const index = Math.floor(random.between(0, rates.length));
        arms[index].exposed++;
        arms[index].converted += Number(random.between(0, 1) < rates[index]);
      }
      if (judge(arms)) return true;
    }
    return false;
  });
  return runs.filter(Boolean).length / runs.length;
}

test.each([
  [[0.3, 0.3], 20],
  [[0.5, 0.5], 200],
  [[0.02, 0.02], 200],
  [[0.2, 0.2, 0.2, 0.2], 100],
])('looking daily at the equal arms %j finds a winner in at most 5%', (rates, devicesADay) => {
  expect(shareWithWinner(rates, devicesADay)).toBeLessThanOrEqual(0.05);
});

test('the same simulation fools an ordinary test, and a real difference is found', () => {
  const ordinary = ([a, b]) =>
    Math.abs(a.converted / a.exposed - b.converted / b.exposed) >
    1.96 * Math.sqrt(0.21 * (1 / a.exposed + 1 / b.exposed));
  expect(shareWithWinner([0.3, 0.3], 100, ordinary)).toBeGreaterThan(0.2);
  expect(shareWithWinner([0.3, 0.36], 100)).toBeGreaterThan(0.9);
});
