import { expect, test } from 'vitest';
import { requestRebuild } from '@/server/storage/state';
import { at, day, newApp, snapshot, withSql } from '../support';
import { serverFor, SOON, times } from './load';
import { storedRows } from './stored';

const SNAPSHOTS = 12;
const ASKED = { metrics: 'installedDevices,adds,removals', by: 'day,kind', from: day(40) };

/** Nearly the megabyte that a request may have, and like no other. Every third has one more kind. */
function largeSnapshot(number: number) {
  const widgets = times(90, (entry) => ({
    kind: entry === 0 && number % 3 === 1 ? 'Weather' : 'Stocks',
    config: Object.fromEntries(times(20, (key) => [`k${key}`, `${number}.${entry}.${key}`.padEnd(490, 'x')])),
  }));
  return snapshot(at(30 - 2 * number), { widgets });
}

test('a small heap flushes, derives, rebuilds, expires and erases snapshots of a megabyte', async () => {
  const front = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server: front });
  // The odd ones come late, so that each changes the middle of a long history.
  const numbers = times(SNAPSHOTS, (number) => number).sort((a, b) => (a % 2) - (b % 2));
  for (const number of numbers) await app.send('flooded', [largeSnapshot(number)]);
  await app.send('calm', [snapshot(at(5), { widgets: [{ kind: 'Stocks' }] })]);

  const worker = await serverFor({
    DATABASE_URL: front.databaseUrl,
    NODE_OPTIONS: '--max-old-space-size=128',
  });
  const settled = async (asked = ASKED) => {
    const pending = async () => (await app.api('GET', '/report?metrics=taps')).body.meta.pendingEvents;
    await expect.poll(pending, { timeout: 120_000, interval: 250 }).toBe(0);
    return app.report(asked);
  };
  const derived = await settled();
  expect(derived.totals).toEqual({ installedDevices: 2, adds: SNAPSHOTS / 3, removals: SNAPSHOTS / 3 });
  const inForce = async (number: number) => {
    const asked = { metrics: 'installedDevices', 'config.k0': largeSnapshot(number).widgets[1].config.k0 };
    const { rows } = await app.report({ ...asked, by: 'day', from: day(11), to: day(7) });
    return rows.map(({ installedDevices }) => installedDevices);
  };
  expect(await inForce(10)).toEqual([0, 1, 1, 0, 0]);

  await withSql(front.databaseUrl, (sql) => requestRebuild(sql, Number(app.appId)));
  expect(await settled()).toEqual(derived);

  await app.update({ retentionDays: 20 });
  await expect
    .poll(async () => (await app.exportEvents({ to: day(24) })).length, { ...SOON, interval: 500 })
    .toBe(0);
  expect(await settled()).toEqual(derived);

  await app.api('DELETE', '/devices/flooded');
  expect((await settled({ ...ASKED, from: day(15) })).totals).toEqual({
    installedDevices: 1,
    adds: 0,
    removals: 0,
  });
  const left = await storedRows(front.databaseUrl);
  expect(left.filter(({ type }) => type === 'snapshot')).toHaveLength(1);
  expect(JSON.stringify(left)).not.toContain('xxxx');
  expect(worker.output()).not.toContain('"level":50');
});
