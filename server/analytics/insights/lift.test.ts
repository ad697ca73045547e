// Simulated fleets whose truth is known. Each run is a segment, so that one query reads them all.
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { afterAll, expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { CacheFolder } from '@/server/storage/duckdb/cache-folder';
import { Instances } from '@/server/storage/duckdb/instances';
import { Session } from '@/server/storage/duckdb/session';
import { duck } from '@/server/storage/duckdb/sql';
import { liftIn } from './lift';

const folder = new CacheFolder([tmpdir()]);
const instances = new Instances(folder, 600);
afterAll(() => (instances.closeIdle(), folder.remove()));

/** Adds are compared on so many days. They begin earlier, so that some have long gone unnoticed. */
const [ADD_DAYS, EARLIER_DAYS] = [6, 10];
const ORDERS_A_VISIT = 0.25;
const ORDER = { median: 20, spread: 1.4 };
const MEAN_ORDER = ORDER.median * Math.exp(ORDER.spread ** 2 / 2);

interface World {
  days: number;
  /** Otherwise an add is seen at the next visit. */
  bringsVisit: boolean;
  /** How much a widget adds to the chance of a visit on each day. */
  effect: number;
}

/** A line for each visit on each device. Keen users have more devices, visit more, and add more widgets. */
function visitsOf(user: number, { days, bringsVisit, effect }: World): string {
  const random = new Random(1, user);
  const keenness = 0.05 + 0.7 * random.between(0, 1) ** 2;
  let [hasWidget, isNoticed, lines] = [false, false, ''];
  for (let day = Math.min(0, days - EARLIER_DAYS); day < 2 * days + ADD_DAYS; day++) {
    const visits = random.chance(keenness + (hasWidget ? effect : 0));
    const addsNow = !hasWidget && day >= days - EARLIER_DAYS && random.chance(0.012 + 0.04 * keenness);
    hasWidget ||= addsNow;
    if (!visits && !(addsNow && bringsVisit)) continue;
    const order = random.chance(ORDERS_A_VISIT) ? random.around(ORDER.median, ORDER.spread).toFixed(2) : '';
    lines += `${user},${day},${hasWidget && !isNoticed},${order}\n`;
    if (random.chance(keenness / 3)) lines += `${user},${day},false,\n`;
    isNoticed = hasWidget;
  }
  return lines;
}

async function liftsIn(world: World, runs: number, users: number) {
  const session = new Session({ folder, instances, cache: undefined }, undefined, () => Infinity);
  const path = session.newPath();
  await writeFile(path, Array.from({ length: runs * users }, (_, user) => visitsOf(user, world)).join(''));
  await session.run(duck`
    create temp table visits as
    from read_csv(${path}, header = false, columns = {user: integer, day: integer, adds: boolean, revenue: double})`);
  const everyone = duck`(select range as user, (range // ${users})::varchar as segment, 0 as day, 1000 as until from range(${runs * users}))`;
  const to = world.days + ADD_DAYS - 1;
  const found = liftIn(session, { from: world.days, to, days: world.days, by: 'trait.run' }, to, {
    opens: duck`visits`,
    seen: duck`visits`,
    firstAdds: duck`(select user, day, (user // ${users})::varchar as segment from visits where adds)`,
    firstWidgets: duck`(select user, day from visits where adds)`,
    firstLists: duck`(select user, day from ${everyone})`,
    spending: duck`(select user, day, 1 as goals, revenue from visits where revenue is not null)`,
    segments: everyone,
  });
  return found.finally(() => session.close());
}

test.each<World>([
  { days: 7, bringsVisit: false, effect: 0 },
  { days: 7, bringsVisit: true, effect: 0.06 },
  { days: 14, bringsVisit: false, effect: 0.06 },
  { days: 28, bringsVisit: false, effect: 0 },
])('matched intervals cover the truth in 91 to 99%% of runs: %j', async (world) => {
  const { whole, rows } = await liftsIn(world, 205, 1000);
  const answered = rows.filter(({ activeDays }) => activeDays);
  expect(answered.length).toBeGreaterThanOrEqual(200);

  const activeDays = world.effect * world.days;
  const goals = activeDays * ORDERS_A_VISIT;
  for (const [outcome, truth] of Object.entries({ activeDays, goals, revenue: goals * MEAN_ORDER })) {
    const intervals = answered.map((row) => row[outcome].matched.interval);
    const share = intervals.filter(([low, high]) => low <= truth && truth <= high).length / intervals.length;
    expect(share, outcome).toBeGreaterThanOrEqual(0.91);
    expect(share, outcome).toBeLessThanOrEqual(0.99);
  }

  // All runs together show a bias that one run's noise would hide.
  expect(Math.abs(whole.activeDays.matched.difference - activeDays)).toBeLessThan(0.1);
  if (world.effect > 0) return;
  expect(Math.abs(whole.returnRate.matched.difference)).toBeLessThan(0.025);
  expect(whole.activeDays.naive.difference).toBeGreaterThan(0.2);
});

test('a few adders give no number', async () => {
  const { whole } = await liftsIn({ days: 28, bringsVisit: true, effect: 0.06 }, 1, 100);
  expect(whole).toMatchObject({ activeDays: null, returnRate: null, goals: null, revenue: null, weeks: [] });
});
