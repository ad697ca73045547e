import { expect, test } from 'vitest';
import { requestRebuild } from '@/server/storage/state';
import {
  activity,
  type AppClient,
  at,
  day,
  goal,
  newApp,
  open,
  sharedServer,
  snapshot,
  tap,
  withSql,
} from '../support';
import { serverFor, SOON, times } from './load';

const widgets = (...kinds: string[]) => ({ widgets: kinds.map((kind) => ({ kind })) });
const ASKED = {
  metrics: 'taps,tapDevices,installedDevices,adds,removals,activitiesStarted,activitiesEnded',
  by: 'day,kind',
  from: day(60),
  to: day(0),
};

const inDatabase = (work) => withSql(sharedServer().databaseUrl, work);
const rebuild = (app: AppClient) => inDatabase((sql) => requestRebuild(sql, Number(app.appId)));
const storedIds = async (app: AppClient) =>
  (await app.exportEvents({ from: day(60) })).map(({ id }) => id).sort();

/** Sets a retention that closes the days before `day(10)`, whatever the hour. */
async function closeOldDays(app: AppClient, kept: { id: string }[]) {
  const closingToday = Math.floor((Date.now() - 3_600_000 - Date.parse(day(10))) / 86_400_000);
  await app.update({ retentionDays: closingToday });
  await expect.poll(() => storedIds(app), SOON).toEqual(kept.map(({ id }) => id).sort());
}

async function appWithPast() {
  const app = await newApp();
  const dropped = {
    steady: [
      snapshot(at(40), widgets('Old')),
      tap(at(30)),
      activity(at(30)),
      activity(at(29), { state: 'ended' }),
    ],
    rebooted: [tap(at(11, '23:59:59'))],
    removed: [snapshot(at(20), widgets('Old'))],
  };
  const kept = {
    steady: [
      snapshot(at(35), { controls: [{ kind: 'Torch' }] }),
      snapshot(at(20), widgets('Stocks')),
      activity(at(11, '23:00:00'), { activityId: 'overnight' }),
      activity(at(10, '01:00:00'), { activityId: 'overnight', state: 'ended' }),
      tap(at(10, '00:00:00')),
      snapshot(at(5), widgets('Stocks', 'Weather')),
    ],
    rebooted: [
      snapshot(at(15), widgets('Stocks')),
      snapshot(at(11, '23:58:00'), widgets()),
      snapshot(at(10, '00:02:00'), widgets('Stocks')),
    ],
    removed: [snapshot(at(19), widgets('Stocks')), snapshot(at(18), widgets()), open(at(2))],
  };
  for (const device of Object.keys(kept)) await app.send(device, [...dropped[device], ...kept[device]]);
  const before = await app.report(ASKED);
  expect(before.totals).toMatchObject({ taps: 3, installedDevices: 2, adds: 3, activitiesEnded: 2 });
  await closeOldDays(app, Object.values(kept).flat());
  return { app, before };
}

test('old events go, and reports stay as they were, also through rebuilds and zones', async () => {
  const { app, before } = await appWithPast();
  expect(await app.report(ASKED)).toEqual(before);

  await rebuild(app);
  expect(await app.report(ASKED)).toEqual(before);
  await app.update({ retentionDays: 400 });
  for (const timezone of ['America/Los_Angeles', 'Asia/Tokyo', 'UTC']) {
    await app.update({ timezone });
    expect(await app.report(ASKED)).toMatchObject({ totals: before.totals, meta: { timezone } });
  }
  expect(await app.report(ASKED)).toEqual(before);

  // The kept list is what this one is compared with.
  await app.send('removed', [snapshot(at(1), widgets('Stocks'))]);
  expect((await app.report(ASKED)).totals).toMatchObject({ installedDevices: 3, adds: 4 });
});

test('closed days take no events, and refuse reports that need raw events', async () => {
  const { app } = await appWithPast();
  await app.update({ retentionDays: 400 });
  expect(await app.send('steady', [tap(at(30)), tap(at(10))])).toMatchObject({
    accepted: 1,
    rejected: [{ index: 0, code: 'too_old', message: expect.stringContaining(day(10)) }],
  });

  for (const query of ['metrics=taps&by=hour', 'metrics=adds&source=raw']) {
    const { status, body } = await app.api('GET', `/report?${query}&from=${day(11)}`);
    expect([status, body.error.message]).toEqual([422, expect.stringContaining(`before ${day(10)}`)]);
  }
  const recent = { metrics: 'taps,adds,removals,activitiesStarted', by: 'day', from: day(10) };
  expect((await app.report({ ...recent, source: 'raw' })).rows).toEqual((await app.report(recent)).rows);
});

test('an erased device leaves closed days too', async () => {
  const { app } = await appWithPast();
  await app.api('DELETE', '/devices/steady');
  const closed = { metrics: 'taps,tapDevices,installedDevices,adds', from: day(60), to: day(11) };
  const totals = { taps: 1, tapDevices: 1, installedDevices: 1, adds: 1 };
  expect((await app.report(closed)).totals).toEqual(totals);
  await rebuild(app);
  expect((await app.report(closed)).totals).toEqual(totals);
  expect((await app.report({ metrics: 'taps', from: day(10) })).totals).toEqual({ taps: 0 });
});

test('a deletion that would change a closed day is refused, and one beside it is exact', async () => {
  const { app, before } = await appWithPast();
  await app.update({ retentionDays: 400 });
  const remove = (fields: object) => app.api('POST', '/deletions', { from: day(10), to: day(0), ...fields });
  const stored = await storedIds(app);
  for (const [fields, cause] of [
    [{ from: day(11), type: 'open' }, `closed the days before ${day(10)}`],
    [{ type: 'activity' }, 'the Live Activity "overnight"'],
    [{ type: 'snapshot' }, 'an empty list'],
  ] as const) {
    for (const dryRun of [true, false]) {
      const { status, body } = await remove({ ...fields, dryRun });
      expect([status, body.error.message]).toEqual([422, expect.stringContaining(cause)]);
    }
  }
  expect(await app.report(ASKED)).toEqual(before);
  expect(await storedIds(app)).toEqual(stored);

  // No count of the closed activity rests on this one.
  const update = activity(at(10, '00:40:00'), { activityId: 'overnight', state: 'updated' });
  await app.send({ id: 'steady', appVersion: '1.1' }, [update]);
  expect((await remove({ filters: { appVersion: '1.1' } })).body).toEqual({ events: 1 });
  expect((await remove({ type: 'snapshot', filters: { kind: 'Weather' } })).body).toEqual({ events: 1 });
  await app.settle();
  expect((await remove({ type: 'tap' })).body).toEqual({ events: 1 });
  const { rows, totals } = await app.report(ASKED);
  expect(totals).toEqual({ ...before.totals, taps: 2, adds: 2 });
  const closed = (row) => row.day < day(10);
  expect(rows.filter(closed)).toEqual(before.rows.filter(closed));
});

test('a goal keeps its credit to a tap in a closed day, and gets it back when a later tap is deleted', async () => {
  const app = await newApp();
  const kept = [tap(at(11), { kind: 'Last' }), goal(at(10)), tap(at(9), { kind: 'Broken' }), goal(at(8))];
  await app.send('phone', [tap(at(12), { kind: 'Earlier' }), ...kept]);
  await app.send('other', [tap(at(11))]);
  await closeOldDays(app, kept);

  await app.api('POST', '/deletions', { from: day(9), to: day(9) });
  for (const step of [() => app.settle(), () => rebuild(app).then(() => app.settle())]) {
    await step();
    const { rows } = (await app.api('GET', `/insights/goals?window=168&from=${day(10)}`)).body;
    expect(rows).toMatchObject([{ kind: 'Last', goals: 2 }]);
  }
});

test('a worker that starts finds what is due, counts it first, and drops it', async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const [app, neighbour] = [await newApp({ server }), await newApp({ server })];
  for (const device of times(6, String))
    await app.send(
      device,
      times(1000, () => tap(at(20))),
    );
  await neighbour.send('phone', [tap(at(20))]);
  await app.update({ retentionDays: 10 });

  await serverFor({ DATABASE_URL: server.databaseUrl });
  await expect.poll(() => storedIds(app), { ...SOON, interval: 500 }).toEqual([]);
  expect((await app.report({ metrics: 'taps' })).totals).toEqual({ taps: 6000 });
  expect(await storedIds(neighbour)).toHaveLength(1);
});
