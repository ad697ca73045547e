import { tmpdir } from 'node:os';
import { afterAll, describe, expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { CacheFolder } from '@/server/storage/duckdb/cache-folder';
import { Instances } from '@/server/storage/duckdb/instances';
import { Session } from '@/server/storage/duckdb/session';
import { duck, numbers } from '@/server/storage/duckdb/sql';
import { liftIn } from './lift';

const folder = new CacheFolder([tmpdir()]);
const instances = new Instances(folder, 300);
afterAll(() => (instances.closeIdle(), folder.remove()));

const [DAYS, LAST_ADD] = [80, 50];

/** Keen users open the app more, and add more widgets. A widget brings `effect` more active days in 28. */
async function liftOfFleet(seed: number, bringsVisit: boolean, effect: number, devices = 3000) {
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
  const session = new Session({ folder, instances, cache: undefined }, undefined, () => Infinity);
  for (const [table, lists] of [
    [duck`opened`, opens],
    [duck`added`, adds],
  ]) {
    const keys = lists.flatMap((list, day) => list.map((device) => device * DAYS + day));
    await session.run(
      duck`create temp table ${table} as select key // ${DAYS} as user, key % ${DAYS} as day, null as segment from (select ${numbers(keys)} as key)`,
    );
  }
  const [opened, added] = [duck`(from opened)`, duck`(from added)`];
  const firstLists = duck`(select range as user, 0 as day from range(${devices}))`;
  const daily = {
    opens: opened,
    seen: opened,
    firstAdds: added,
    firstWidgets: duck`(select user, day from added)`,
    firstLists,
  };
  const query = { from: 0, to: LAST_ADD, days: 28 };
  return (await liftIn(session, query, LAST_ADD, daily).finally(() => session.close())).whole;
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const covering = (effects, value: number) =>
  effects.filter(({ interval: [low, high] }) => low <= value && value <= high).length;

describe.each([
  ['brings a visit', true],
  ['is seen at the next visit', false],
])('where an add %s', (_, bringsVisit) => {
  async function fleets(effect: number) {
    const lifts = [];
    for (let seed = 0; seed < 20; seed++) lifts.push(await liftOfFleet(seed, bringsVisit, effect));
    return lifts;
  }

  test('no effect is reported as none, though the naive comparison finds one', async () => {
    const lifts = await fleets(0);
    const matched = lifts.map(({ activeDays }) => activeDays.matched);
    expect(Math.abs(mean(matched.map(({ difference }) => difference)))).toBeLessThan(0.2);
    expect(covering(matched, 0)).toBeGreaterThanOrEqual(17);
    expect(Math.abs(mean(lifts.map(({ returnRate }) => returnRate.matched.difference)))).toBeLessThan(0.025);
    expect(mean(lifts.map(({ activeDays }) => activeDays.naive.difference))).toBeGreaterThan(0.5);
  });

  test('a planted effect is recovered', async () => {
    const matched = (await fleets(1.6)).map(({ activeDays }) => activeDays.matched);
    expect(Math.abs(mean(matched.map(({ difference }) => difference)) - 1.6)).toBeLessThan(0.2);
    expect(covering(matched, 1.6)).toBeGreaterThanOrEqual(17);
    expect(covering(matched, 0)).toBe(0);
  });
});

test('a few adders give no number', async () => {
  expect(await liftOfFleet(1, true, 1.6, 100)).toMatchObject({
    activeDays: null,
    returnRate: null,
    weeks: [],
  });
});
