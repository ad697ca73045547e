import { describe, expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { Bitmap, withBitmaps } from '../rollups/device-set';
import { liftIn } from './lift';

const [DAYS, LAST_ADD] = [80, 50];

/** Keen users open the app more, and add more widgets. A widget brings `effect` more active days in 28. */
function liftOfFleet(seed: number, bringsVisit: boolean, effect: number, devices = 3000) {
  return withBitmaps(() => {
    const random = new Random(seed);
    const days = () => Array.from({ length: DAYS }, (): number[] => []);
    const [opens, adds] = [days(), days()];
    for (let device = 0; device < devices; device++) {
      const keenness = 0.03 + 0.6 * random.between(0, 1) ** 2;
      let [hasWidget, isNoticed] = [false, false];
      for (let day = 0; day < DAYS; day++) {
        const visits = random.between(0, 1) < keenness + (hasWidget ? effect / 28 : 0);
        const addsNow = !hasWidget && day >= 20 && random.between(0, 1) < 0.004 + 0.01 * keenness;
        hasWidget ||= addsNow;
        if (!visits && !(addsNow && bringsVisit)) continue;
        opens[day].push(device);
        if (hasWidget && !isNoticed) adds[day].push(device);
        isNoticed = hasWidget;
      }
    }
    const [opened, added] = [opens, adds].map(
      (lists) => new Map(lists.map((list, day) => [day, new Bitmap(list)])),
    );
    return liftIn({ from: 0, to: LAST_ADD }, LAST_ADD, {
      opens: opened,
      seen: opened,
      firstAdds: added,
      widgetChanges: added,
      firstLists: new Map([[0, Bitmap.fromRange(0, devices)]]),
    });
  });
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const covering = (effects, value: number) =>
  effects.filter(({ interval: [low, high] }) => low <= value && value <= high).length;

describe.each([
  ['brings a visit', true],
  ['is seen at the next visit', false],
])('where an add %s', (_, bringsVisit) => {
  const fleets = (effect: number) =>
    Array.from({ length: 20 }, (_, seed) => liftOfFleet(seed, bringsVisit, effect));

  test('no effect is reported as none, though the naive comparison finds one', () => {
    const lifts = fleets(0);
    const matched = lifts.map(({ activeDays }) => activeDays.matched);
    expect(Math.abs(mean(matched.map(({ difference }) => difference)))).toBeLessThan(0.2);
    expect(covering(matched, 0)).toBeGreaterThanOrEqual(17);
    expect(Math.abs(mean(lifts.map(({ returnRate }) => returnRate.matched.difference)))).toBeLessThan(0.025);
    expect(mean(lifts.map(({ activeDays }) => activeDays.naive.difference))).toBeGreaterThan(0.5);
  });

  test('a planted effect is recovered', () => {
    const matched = fleets(1.6).map(({ activeDays }) => activeDays.matched);
    expect(Math.abs(mean(matched.map(({ difference }) => difference)) - 1.6)).toBeLessThan(0.2);
    expect(covering(matched, 1.6)).toBeGreaterThanOrEqual(17);
    expect(covering(matched, 0)).toBe(0);
  });
});

test('a few adders give no number', () => {
  expect(liftOfFleet(1, true, 1.6, 100)).toMatchObject({ activeDays: null, returnRate: null, weeks: [] });
});
