import { expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { fall, surge } from './rules';

const day = (events: number, devices = 1000) => ({ events, devices });
const weeks = (events: number) => Array.from({ length: 4 }, () => day(events));

test('a large change is found, and one that follows the number of devices is not', () => {
  expect(fall(day(100), weeks(400))).toEqual({ expected: 400 });
  expect(fall(day(100, 250), weeks(400))).toBeUndefined();
  expect(surge(day(90), weeks(20))).toEqual({ expected: 20 });
  expect(surge(day(90, 4500), weeks(20))).toBeUndefined();
});

test('a small app gets no alert from a change of a few events', () => {
  expect(fall(day(0), weeks(40))).toBeUndefined();
  expect(surge(day(12), weeks(0))).toBeUndefined();
});

test.each([2, 10, 30, 120, 1000])(
  'three steady years at %i events a day, in bursts, raise at most one alert',
  (mean) => {
    const random = new Random(mean);
    const steady = () =>
      day(
        2 * Array.from({ length: mean }).filter(() => random.between(0, 1) < 0.5).length +
          2 * random.count(mean / 40),
      );
    const alerts = Array.from({ length: 1095 }).filter(() => {
      const [now, ...before] = Array.from({ length: 5 }, steady);
      return fall(now, before) ?? surge(now, before);
    });
    expect(alerts.length).toBeLessThanOrEqual(1);
  },
);
