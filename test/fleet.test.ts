// FLEET_SEED and FLEET_RUNS search further than the default run does.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { requestRebuild } from '@/server/storage/state';
import {
  deletions,
  metricsFor,
  MONEY,
  pivotOf,
  queries,
  questions,
  type Visit,
  visits,
  ZONES,
} from './model/arbitraries';
import { addDays, dateOf } from './model/calendar';
import { METRICS } from './model/metrics';
import { Twin } from './model/twin';
import { sharedServer, withSql } from './support';

const SEED = Number(process.env.FLEET_SEED ?? 1);
const RUNS = Number(process.env.FLEET_RUNS ?? 1);
const DEVICES = ['d1', 'd2', 'd3', 'd4', 'd5', 'd6', 'd7', 'd8'];
// One is sent both as text and as a number, and one has the id of a device that nobody signs in on.
const USERS = ['u1', 'u2', 'u3', 7, '7', 'd1'];
const WAVES = 5;
const QUERIES_A_STAGE = 2;
/** Every zone is checked as its clocks change. What follows differs little between zones. */
const WHOLE_STORY = process.env.FLEET_RUNS ? ZONES : ZONES.slice(1, 3);

const several = <T>(item: fc.Arbitrary<T>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });

const fleetIn = (zone: string, length: number) =>
  several(visits(zone, fc.constantFrom(...DEVICES), fc.constantFrom(...USERS)), length);

/** Deals each event into one wave or two, and within a wave into one of its visit's requests. */
function deal(fleet: Visit[], seed: number): Visit[][] {
  const places = fc.array(fc.tuple(fc.nat(WAVES - 1), fc.nat(1)), { minLength: 1, maxLength: 2 });
  const dealt = fleet.flatMap((visit) => visit.events.map((event) => ({ visit, event })));
  const [order, placesOf] = fc.sample(
    fc.tuple(fc.shuffledSubarray(dealt, { minLength: dealt.length }), several(places, dealt.length)),
    { seed, numRuns: 1, unbiased: true },
  )[0];

  const waves = Array.from({ length: WAVES }, () => new Map<string, Visit>());
  order.forEach(({ visit, event }, index) => {
    for (const [wave, part] of placesOf[index]) {
      const key = JSON.stringify([visit.device, part]);
      const earlier = waves[wave].get(key)?.events ?? [];
      waves[wave].set(key, { device: visit.device, events: [...earlier, event] });
    }
  });
  return waves.map((requests) => [...requests.values()]);
}

const scenarios = (zone: string) =>
  fc.record({
    fleet: fleetIn(zone, 70),
    dealing: fc.integer(),
    erased: fc.subarray(DEVICES, { minLength: 2, maxLength: 2 }),
    nextZone: fc.constantFrom(...ZONES.filter((other) => other !== zone)),
    plain: several(deletions(zone, ['open', 'goal', 'view', 'identify']), 3),
    mixed: several(deletions(zone, [undefined, 'tap', 'action', 'snapshot', 'snapshot', 'activity']), 4),
    asked: several(queries(zone), 9 * QUERIES_A_STAGE),
    inquiries: several(questions(zone), 2),
  });

// Each waits much of its time for the worker, so they run side by side.
test.concurrent.each(ZONES)(
  'stored facts, raw events and the model agree on a fleet in %s',
  { timeout: RUNS * 400_000 },
  (zone) => {
    const pivot = dateOf(zone, pivotOf(zone));
    const always = { from: addDays(pivot, -40), to: addDays(pivot, 40) };

    const agree = fc.asyncProperty(scenarios(zone), async (scenario) => {
      const { fleet, dealing, erased, nextZone, plain, mixed, asked, inquiries } = scenario;
      const twin = await Twin.create(zone);
      const waves = deal(fleet, dealing);
      const unasked = [...asked];
      const splits = ['kind', 'trait.plan'];
      const check = async (stage: string) => {
        const some = unasked.splice(0, QUERIES_A_STAGE);
        const { rows } = await twin.compare({ ...always, unit: 'day', metrics: METRICS }, stage, {
          raw: true,
        });
        await twin.compare({ ...always, splits, metrics: metricsFor({ splits }) }, stage);
        for (const [index, query] of some.entries()) await twin.compare(query, stage, { raw: index === 0 });
        await twin.compareExport(always, stage);
        await twin.compareExport(some[0], stage);
        return rows;
      };

      for (const wave of waves.slice(0, 3)) {
        await twin.send(wave);
        await twin.app.settle();
        await twin.update({ recordDestinations: true, ...MONEY });
      }
      const rows = await check('after three flushes');
      expect(METRICS.filter((metric) => rows.some((row) => row[metric])).length).toBeGreaterThan(
        METRICS.length * 0.75,
      );
      const split = { splits: ['destination'] };
      const destinations = await twin.compare(
        { ...always, ...split, metrics: metricsFor(split) },
        'by destination',
      );
      expect(destinations.rows.length).toBeGreaterThan(1);
      const hours = { from: addDays(pivot, -1), to: addDays(pivot, 1), unit: 'hour' } as const;
      await twin.compare({ ...hours, metrics: metricsFor(hours) }, 'as the clocks change');
      for (const [name, question] of inquiries[0]) await twin.compareInsight(name, question, 'at first');
      const exact = { userId: ['u1', '7', ''], type: ['identify', 'goal', 'tap'] };
      await twin.compareExport({ ...always, filters: exact }, 'by user and type');
      await twin.compareExport(
        { ...always, filters: { 'trait.plan': ['plus', ''], deviceId: ['d2', 'd3', ''] } },
        'by trait and device',
      );
      if (!WHOLE_STORY.includes(zone)) return;

      // Nothing waits for the worker in between, so erasures and rebuilds meet events that are still queued.
      await twin.send(waves[3]);
      await twin.erase(erased[0]);
      await check('after an erasure');

      await withSql(sharedServer().databaseUrl, (sql) => requestRebuild(sql, Number(twin.app.appId)));
      await twin.send(waves[4]);
      await check('after a rebuild');

      await twin.update({ timezone: nextZone });
      await twin.erase(erased[1]);
      await check('after a change of zone');

      await twin.update({ requireSignatures: true, currency: 'SEK', rates: { GBP: 13.5 } });
      await check('with signatures required, and in another currency');
      for (const [name, question] of inquiries[1]) await twin.compareInsight(name, question, 'later');

      // The erased devices come back as new ones. For the others, all of this is a repeat.
      await twin.send(fleet);
      await check('after everything was sent again');

      let deleted = 0;
      for (const deletion of plain) deleted += await twin.delete(deletion);
      await twin.eraseUser('u2');
      await check('after deletions of one type, and the erasure of a user');

      // What was deleted or erased is new again, and still queued when the next deletions come.
      await twin.send(fleet);
      for (const deletion of mixed.slice(0, 2)) deleted += await twin.delete(deletion);
      await twin.update({ timezone: zone });
      for (const deletion of mixed.slice(2)) deleted += await twin.delete(deletion);
      await check('after deletions around a change of zone');
      expect(deleted).toBeGreaterThan(0);

      await twin.send(fleet);
      await check('after the deleted events were sent again');
    });
    // Shrinking would replay the whole story hundreds of times; the failure names its stage and query.
    return fc.assert(agree, {
      seed: SEED + ZONES.indexOf(zone),
      numRuns: RUNS,
      unbiased: true,
      endOnFailure: true,
      reporter,
    });
  },
);

test.concurrent(
  "a team's report agrees with the model, for apps in two zones whose devices and users share ids",
  () => {
    const [zone, otherZone] = ZONES;
    const pivot = dateOf(zone, pivotOf(zone));
    const always = { from: addDays(pivot, -40), to: addDays(pivot, 40) };
    const fleets = several(fleetIn(zone, 40), 2);
    const byDate = queries(zone).filter(({ unit }) => unit !== 'hour');

    const agree = fc.asyncProperty(fleets, several(byDate, 16), async (sent, asked) => {
      const first = await Twin.create(zone);
      const team = [first, await Twin.create(otherZone, { teamId: first.app.teamId })];
      await first.update({ recordDestinations: true, ...MONEY });
      await team[1].update({ requireSignatures: true, currency: 'EUR', rates: { GBP: 1.2 } });
      for (const [index, twin] of team.entries()) {
        await twin.send(sent[index]);
        await twin.app.settle();
      }
      const { totals } = await first.compareTeam({ ...always, unit: 'week', metrics: METRICS }, team);
      expect(totals.taps).toBeGreaterThan(first.model.report({ ...always, metrics: ['taps'] }).totals.taps);
      for (const [index, query] of asked.entries())
        await first.compareTeam(index % 2 ? { ...query, splits: ['app', ...query.splits] } : query, team);
    });
    return fc.assert(agree, { seed: SEED, numRuns: RUNS, unbiased: true, endOnFailure: true, reporter });
  },
);

function reporter({ failed, seed, errorInstance }: fc.RunDetails<unknown>): void {
  if (failed) throw errorInstance ?? new Error(`The run with seed ${seed} gave up.`);
}
