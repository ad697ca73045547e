import { expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { Bitmap, withBitmaps } from '../rollups/device-set';
import { type DailyDevices, liftIn } from './lift';

/** Keen users open the app more, and so add more widgets. A widget raises the daily chance of an open by `effect`. */
function liftOfFleet(seed: number, effect: number, devices = 3000) {
  return withBitmaps(() => {
    const [random, days] = [
      new Random(seed),
      () => new Map(Array.from({ length: 70 }, (_, day) => [day, new Bitmap()])),
    ];
    const [opens, adds] = [days(), days()];
    for (let device = 0; device < devices; device++) {
      const keenness = 0.03 + 0.7 * random.between(0, 1) ** 2;
      let hasWidget = false;
      for (let day = 0; day < 70; day++) {
        if (random.between(0, 1) > keenness + (hasWidget ? effect : 0)) continue;
        opens.get(day)?.add(device);
        if (hasWidget || day < 30 || day > 39 || random.between(0, 1) > 0.03) continue;
        hasWidget = true;
        adds.get(day)?.add(device);
      }
    }
    const daily: DailyDevices = {
      opens,
      seen: opens,
      firstAdds: adds,
      widgetChanges: adds,
      firstLists: new Map([[0, Bitmap.fromRange(0, devices)]]),
    };
    return liftIn({ from: 0, to: 40 }, daily);
  });
}

const fleets = (effect: number) =>
  Array.from({ length: 20 }, (_, seed) => liftOfFleet(seed, effect).activeDays);
const covering = (intervals, value: number) =>
  intervals.filter(([low, high]) => low <= value && value <= high).length;

test('where keen users merely add more widgets, the matched interval covers zero and the naive one does not', () => {
  const outcomes = fleets(0);
  expect(
    covering(
      outcomes.map((outcome) => outcome?.matched.interval),
      0,
    ),
  ).toBeGreaterThanOrEqual(17);
  expect(
    covering(
      outcomes.map((outcome) => outcome?.naive.interval),
      0,
    ),
  ).toBe(0);
});

test('a planted effect is recovered', () => {
  const intervals = fleets(0.1).map((outcome) => outcome?.matched.interval);
  expect(covering(intervals, 28 * 0.1)).toBeGreaterThanOrEqual(17);
  expect(covering(intervals, 0)).toBe(0);
});

test('a few adders give no number', () => {
  expect(liftOfFleet(1, 0.1, 100)).toMatchObject({ activeDays: null, returnRate: null });
});
