// Past every threshold of the engine: bitmaps in cells, fragmented partitions, and more events than one
// round of a rebuild, one fetch of a raw report or one page of an export holds.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { fold } from '@/server/analytics/rollups/fold';
import { freshDatabase, queryString, runCli, startServer } from '../support';
import { metricsFor, pivotOf, type Visit } from './arbitraries';
import { addDays, dateOf, DAY, HOUR, MINUTE } from './calendar';
import type { SentEvent } from './events';
import type { Query } from './model';
import { Twin } from './twin';

const ZONE = 'Europe/Berlin';
const PIVOT = pivotOf(ZONE);
const DEVICES = 360;
const FOLDS = 10;

const dateAfter = (days: number) => addDays(dateOf(ZONE, PIVOT), days);

function visitOf(device: number): Visit {
  const stocks = { kind: 'Stocks', family: 'systemSmall' };
  const widgetsOn = (step: number) => [
    ...((device + step) % 17 > 0 ? [stocks] : []),
    ...((device * step) % 5 === 1 ? [{ kind: 'Weather' }] : []),
  ];
  const steps = Array.from({ length: 30 }, (_, step) => {
    const at = PIVOT + step * 2 * HOUR + (device % 7) * MINUTE;
    return [
      { type: 'snapshot', at, widgets: widgetsOn(step) },
      { type: 'tap', at, ...stocks, region: `row-${device}`, activityId: `a${step % 3}` },
    ];
  });
  const late = { type: 'open', at: PIVOT + (device % 9 > 0 ? 20 : 1) * DAY };
  const hex = (number: number, digits: number) => number.toString(16).padStart(digits, '0');
  return {
    device: { id: `d${device}`, platform: 'ios', country: device % 10 > 0 ? 'DE' : 'NP' },
    events: [...steps.flat(), late].map((event, index): SentEvent => ({
      ...event,
      id: `${hex(device, 8)}-0000-4000-8000-${hex(index, 12)}`,
    })),
  };
}

const QUERIES: Query[] = [
  { from: dateAfter(-1), to: dateAfter(3), unit: 'day', metrics: metricsFor({}) },
  {
    from: dateAfter(0),
    to: dateAfter(40),
    unit: 'month',
    splits: ['kind', 'country'],
    metrics: ['tapDevices', 'installedDevices', 'adoptionRate'],
  },
];

test(
  'a large fleet counts the same through merges, erasures and rebuilds',
  { timeout: 180_000 },
  async () => {
    // No worker runs, so the test decides what each round of the fold meets.
    const env = { DATABASE_URL: await freshDatabase(), TESSERA_ROLES: 'ingest' };
    const server = await startServer(env);
    const { sql } = connect(env.DATABASE_URL, 1);
    onTestFinished(async () => void (await Promise.all([server.stop(), sql.end()])));

    const twin = await Twin.create(ZONE, { server });
    const fleet = Array.from({ length: DEVICES }, (_, device) => visitOf(device));
    const foldOnce = () => fold(sql, Number(twin.app.appId));
    const check = async (stage: string) => {
      while ((await foldOnce()) !== 'done');
      for (const query of QUERIES) await twin.compare(query, stage);
    };
    const tallestPile = async () => {
      const partitions = await sql`select count(*)::int from segments group by generation, debug, grain, day`;
      return Math.max(...partitions.map(({ count }) => count));
    };

    const [late, stragglers, most] = [fleet.slice(0, 2), fleet.slice(2, 2 + FOLDS), fleet.slice(2 + FOLDS)];
    await twin.send(most);
    // The first round deletes this device's events while some of them are still queued.
    await twin.erase(`d${DEVICES - 1}`);
    for (const [index, visit] of stragglers.entries()) {
      await foldOnce();
      await twin.send([visit]);
      if (index % 4 === 0) await twin.erase(`d${100 + index}`);
    }
    await check('after many folds');
    expect(await tallestPile()).toBeLessThan(8);

    const range = { from: dateAfter(-1), to: dateAfter(3) };
    const byHour: Query = { ...range, unit: 'hour', splits: ['region'], metrics: ['tapDevices'] };
    expect((await twin.compare(byHour, 'by hour')).rows.length).toBeGreaterThan(10_000);
    await twin.compareExport(range, 'of many pages');

    const before = await twin.app.report({ ...range, metrics: 'taps' });
    await twin.update({ timezone: 'Asia/Kathmandu' });
    expect(await foldOnce()).toBe('more');
    // These have events on both sides of where the rebuild has got to.
    await twin.send(late);
    await twin.erase('d200');
    const { body: meanwhile } = await twin.app.api('GET', `/report?metrics=taps&${queryString(range)}`);
    expect(meanwhile).toMatchObject({ totals: before.totals, meta: { rebuilding: true, timezone: ZONE } });
    expect(meanwhile.meta.pendingEvents).toBeGreaterThan(0);
    await check('after a change of zone with events and an erasure halfway');

    expect(await runCli(['rebuild', '--app', twin.app.appId], env)).toMatchObject({ code: 0, stderr: '' });
    expect(await tallestPile()).toBe(1);
    await twin.erase('d201');
    await check('after a rebuild');
  },
);
