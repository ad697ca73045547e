// Hundreds of random devices through the whole life of an app's data: flushes, merges, erasures, retention and rebuilds.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { freshDatabase, queryString, runCli, startServer } from '../support';
import { openDashboard } from '../support/dashboard';
import { metricsFor, MONEY, pivotOf, queries, questions, visits } from './arbitraries';
import { addDays, dateOf } from './calendar';
import { METRICS } from './metrics';
import { Twin } from './twin';

const SEED = Number(process.env.FLEET_SEED ?? 1);
const ZONE = 'Europe/Berlin';
const DEVICES = 300;
const USERS = 200;
const WAVES = 8;

const dateAfter = (days: number) => addDays(dateOf(ZONE, pivotOf(ZONE)), days);
const ALWAYS = { from: dateAfter(-40), to: dateAfter(40) };

const sample = <T>(arbitrary: fc.Arbitrary<T>, count: number, seed = SEED) =>
  fc.sample(arbitrary, { seed, numRuns: count, unbiased: true });
const ids = (prefix: string, count: number) => fc.nat(count - 1).map((number) => prefix + number);

test('a large fleet agrees with the model through merges, erasures, retention and rebuilds', async () => {
  // No worker runs, so the test decides what each round meets.
  const env = {
    DATABASE_URL: await freshDatabase(),
    TESSERA_ROLES: 'ingest',
  };
  const [server, dashboard] = await Promise.all([startServer(env), openDashboard(env)]);
  onTestFinished(async () => void (await Promise.all([server.stop(), dashboard.close()])));
  const { storage, sql } = dashboard.services;
  const twin = await Twin.create(ZONE, { server });
  const appId = Number(twin.app.appId);
  await twin.update({ recordDestinations: true, ...MONEY });

  const unasked = sample(
    queries(ZONE).filter(({ unit }) => unit !== 'hour'),
    12,
  );
  const inquiries = sample(questions(ZONE), 6);
  /** Funnels and experiments need raw events, so they start no earlier than `firstOpen`. */
  async function check(stage: string, firstOpen: number, { raw = false } = {}) {
    await twin.compare({ ...ALWAYS, unit: 'day', metrics: METRICS }, stage, { raw });
    const splits = ['kind', 'trait.plan'];
    await twin.compare({ ...ALWAYS, splits, metrics: metricsFor({ splits }) }, stage);
    for (const query of unasked.splice(0, 2)) await twin.compare(query, stage);

    const { totals } = await twin.compareInsight('goals', { ...ALWAYS, window: 168 }, stage);
    const { mixed } = await twin.compareInsight('impact', { ...ALWAYS, experiment: 'offer' }, stage);
    expect(Math.min(totals.goals, mixed)).toBeGreaterThan(10);
    for (const [name, question] of inquiries.pop()) {
      const open = { from: dateAfter(firstOpen), to: ALWAYS.to };
      await twin.compareInsight(
        name,
        ['funnel', 'experiment'].includes(name) ? { ...question, ...open } : question,
        stage,
      );
    }
  }

  const fleet = sample(visits(ZONE, ids('d', DEVICES), ids('u', USERS)), 4 * DEVICES);
  for (let wave = 0; wave < WAVES; wave++) {
    await twin.send(fleet.filter((_, index) => index % WAVES === wave));
    if (wave % 3 === 0) await twin.erase(`d${wave}`);
    await storage.catchUp(appId, 'derived');
  }
  const [{ parts }] = await sql`select count(*)::int as parts from parts where table_name = 'events'`;
  expect(parts).toBeLessThan(WAVES);
  await check('after many flushes', -40, { raw: true });
  const steps = ['prompt', 'accepted', 'add', 'tap', 'goal'];
  const { rows } = await twin.compareInsight('funnel', { ...ALWAYS, steps, days: 90 }, 'at first');
  expect(rows[0].steps.at(-1).users).toBeGreaterThan(0);
  await twin.compareExport(ALWAYS, 'after many flushes');

  // The later times, days close in the thick of the events, with lists and activities on both sides.
  for (const firstOpen of [-29, 0, 1]) {
    await twin.erase(`d${100 + firstOpen}`);
    await twin.eraseUser(`u${100 + firstOpen}`);
    await twin.closeBefore(dateAfter(firstOpen));
    await storage.drain(appId);
    await check(`with the days before ${firstOpen} closed`, firstOpen);
  }
  const closed = await twin.app.api(
    'GET',
    `/report?metrics=taps&source=raw&from=${dateAfter(-1)}&to=${dateAfter(1)}`,
  );
  expect(closed.status).toBe(422);

  // An activity that started in a closed day is final, so those who go on send none.
  const later = sample(visits(ZONE, ids('d', DEVICES), ids('u', USERS)), DEVICES, SEED + 1).map(
    ({ device, events }) => ({
      device,
      events: events.filter(
        ({ at, type }) =>
          dateOf(ZONE, at) > dateAfter(10) &&
          ['snapshot', 'open', 'goal', 'identify', 'exposure'].includes(type),
      ),
    }),
  );
  await twin.send(later);
  await storage.catchUp(appId, 'derived');
  await check('with later events beside closed days', 1);

  await twin.erase('d200');
  expect(await runCli(['rebuild', '--app', twin.app.appId], env)).toMatchObject({ code: 0, stderr: '' });
  await check('after an erasure and a rebuild', 1);

  const before = await twin.app.report({ ...ALWAYS, metrics: 'taps,installedDevices', by: 'day' });
  await twin.app.update({ timezone: 'Asia/Kathmandu' });
  const { body } = await twin.app.api(
    'GET',
    `/report?metrics=taps,installedDevices&by=day&${queryString(ALWAYS)}`,
  );
  expect(body).toMatchObject({
    rows: before.rows,
    meta: { rebuilding: true, timezone: ZONE, pendingEvents: 1 },
  });
});
