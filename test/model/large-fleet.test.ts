// Hundreds of random devices through the whole life of an app's data: flushes, merges, erasures, retention and rebuilds.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { freshDatabase, queryString, runCli, startServer } from '../support';
import { openDashboard } from '../support/dashboard';
import { metricsFor, pivotOf, queries, visits } from './arbitraries';
import { addDays, dateOf, DAY } from './calendar';
import { METRICS } from './metrics';
import { Twin } from './twin';

const SEED = Number(process.env.FLEET_SEED ?? 1);
const ZONE = 'Europe/Berlin';
const DEVICES = 300;
const WAVES = 8;

const dateAfter = (days: number) => addDays(dateOf(ZONE, pivotOf(ZONE)), days);
const ALWAYS = { from: dateAfter(-40), to: dateAfter(40) };

const sample = <T>(arbitrary: fc.Arbitrary<T>, count: number, seed = SEED) =>
  fc.sample(arbitrary, { seed, numRuns: count, unbiased: true });
const ids = (prefix: string, count: number) => fc.nat(count - 1).map((number) => prefix + number);

test('a large fleet agrees with the model through merges, erasures, retention and rebuilds', async () => {
  // No worker runs, so the test decides what each round meets.
  const env = { DATABASE_URL: await freshDatabase(), TESSERA_ROLES: 'ingest' };
  const [server, dashboard] = await Promise.all([startServer(env), openDashboard(env)]);
  onTestFinished(async () => void (await Promise.all([server.stop(), dashboard.close()])));
  const { storage, sql } = dashboard.services;
  const twin = await Twin.create(ZONE, { server });
  const appId = Number(twin.app.appId);
  await twin.update({ recordDestinations: true });

  const unasked = sample(
    queries(ZONE).filter(({ unit }) => unit !== 'hour'),
    30,
  );
  async function check(stage: string, { raw = false } = {}) {
    await twin.compare({ ...ALWAYS, unit: 'day', metrics: METRICS }, stage, { raw });
    await twin.compare({ ...ALWAYS, splits: ['kind'], metrics: metricsFor({ splits: ['kind'] }) }, stage);
    for (const query of unasked.splice(0, 5)) await twin.compare(query, stage);
    expect(await twin.compareCredits(ALWAYS, 168)).toBeGreaterThan(50);
    await twin.compareCredits({ from: dateAfter(0), to: dateAfter(1) }, 1);
  }
  async function checkExperiments(from: string) {
    expect(await twin.compareExperiment({ ...ALWAYS, from }, 'Stocks')).toBeGreaterThan(5);
    await twin.compareExperiment({ ...ALWAYS, from }, 'Weather', 'purchase');
  }

  const fleet = sample(visits(ZONE, ids('d', DEVICES)), 4 * DEVICES);
  for (let wave = 0; wave < WAVES; wave++) {
    await twin.send(fleet.filter((_, index) => index % WAVES === wave));
    if (wave % 3 === 0) await twin.erase(`d${wave}`);
    await storage.catchUp(appId, 'derived');
  }
  const [{ parts }] = await sql`select count(*)::int as parts from parts where table_name = 'events'`;
  expect(parts).toBeLessThan(WAVES);
  await check('after many flushes', { raw: true });
  await checkExperiments(ALWAYS.from);
  await twin.compareExport(ALWAYS, 'after many flushes');

  // The later times, days close in the thick of the events, with lists and activities on both sides.
  for (const firstOpen of [-29, 0, 1]) {
    const retentionDays = Math.round(
      (Date.parse(dateOf(ZONE, Date.now() - DAY / 24)) - Date.parse(dateAfter(firstOpen))) / DAY,
    );
    await twin.app.update({ retentionDays });
    await twin.erase(`d${100 + firstOpen}`);
    await storage.drain(appId);
    await check(`with the days before ${firstOpen} closed`);
  }
  const closed = await twin.app.api(
    'GET',
    `/report?metrics=taps&source=raw&from=${dateAfter(-1)}&to=${dateAfter(1)}`,
  );
  expect(closed.status).toBe(422);
  await checkExperiments(dateAfter(3));

  // An activity that started in a closed day is final, so those who go on send none.
  const later = sample(visits(ZONE, ids('d', DEVICES)), DEVICES, SEED + 1).map(({ device, events }) => ({
    device,
    events: events.filter(
      ({ at, type }) => dateOf(ZONE, at) > dateAfter(10) && ['snapshot', 'open', 'goal'].includes(type),
    ),
  }));
  await twin.send(later);
  await storage.catchUp(appId, 'derived');
  await check('with later events beside closed days');

  await twin.erase('d200');
  expect(await runCli(['rebuild', '--app', twin.app.appId], env)).toMatchObject({ code: 0, stderr: '' });
  await check('after an erasure and a rebuild');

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
