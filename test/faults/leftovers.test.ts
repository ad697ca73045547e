// Erasure, deletion and retention leave nothing behind, in a part or on any server's disk.
import { expect, test } from 'vitest';
import { activity, type AppClient, at, day, goal, newApp, snapshot, tap, withSql } from '../support';
import { openDashboard } from '../support/dashboard';
import { serverFor, SOON, times } from './load';
import { cachedRows, serverWithDisk, storedRows } from './stored';

const SLOWLY = { ...SOON, interval: 500 };

/** Events that reach every table, with the mark in their labels. */
const marked = (mark: string, ago: number) => [
  snapshot(at(ago + 1), { widgets: [] }),
  snapshot(at(ago), { widgets: [{ kind: mark, config: { city: mark } }] }),
  tap(at(ago), { kind: mark, config: { city: mark } }),
  goal(at(ago, '12:30:00'), { name: mark }),
  activity(at(ago), { activityId: `${mark}${ago}`, kind: mark }),
];

async function fillCache(app: AppClient) {
  await app.report({ metrics: 'taps,installedDevices,activitiesStarted', from: day(40) });
  await app.exportEvents({ from: day(40) });
}

async function closeOldDays(app: AppClient) {
  await app.update({ retentionDays: 10 });
  await expect
    .poll(async () => (await app.api('GET', '/report?metrics=taps&source=raw')).status, SOON)
    .toBe(422);
}

async function twoServers() {
  const worker = await serverWithDisk();
  const reader = await serverWithDisk({ DATABASE_URL: worker.databaseUrl, TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server: worker });
  const places = [() => storedRows(worker.databaseUrl), () => cachedRows(worker), () => cachedRows(reader)];
  /** In the database, and then on each disk. */
  const holders = (isSought: (row) => boolean) =>
    Promise.all(places.map(async (rows) => (await rows()).some(isSought)));
  async function expectEverywhere(isSought: (row) => boolean) {
    for (const server of [worker, reader]) await fillCache(app.via(server));
    await expect.poll(() => holders(isSought), SLOWLY).toEqual([true, true, true]);
  }
  const expectNowhere = (isSought: (row) => boolean) =>
    expect.poll(() => holders(isSought), SLOWLY).toEqual([false, false, false]);
  return { worker, reader, app, expectEverywhere, expectNowhere };
}

const holding = (text: string) => (row) => JSON.stringify(row).includes(text);

test('an erased device is gone from open and closed days, also beside 20,000 other paths and after kill -9', async () => {
  const { worker, reader, app, expectEverywhere, expectNowhere } = await twoServers();
  await app.update({ recordDestinations: true });
  const visit = (path: string, ago: number) => tap(at(ago), { url: `myapp://order/${path}`, kind: 'Stocks' });
  for (let batch = 0; batch < 20; batch++)
    await app.send(
      `d${batch}`,
      times(1000, (index) => visit(`${batch}-${index}`, 20)),
    );
  await app.send('secret-phone', [visit('secret', 20), visit('secret', 2)]);
  await app.send('secret-phone', [...marked('secret', 20), ...marked('secret', 2)]);
  await app.send('other', marked('kept', 2));
  await closeOldDays(app);
  const { device } = (await storedRows(worker.databaseUrl)).find(holding('secret-phone'));
  const isIts = (row) => row.device === device || holding('secret')(row);
  await expectEverywhere(holding('order/secret'));

  await reader.stop('SIGKILL');
  await app.api('DELETE', '/devices/secret-phone');
  await app.settle();
  expect((await storedRows(worker.databaseUrl)).filter(isIts)).toEqual([]);
  expect((await cachedRows(reader)).some(isIts)).toBe(true);
  await serverFor(reader.env);
  await expectNowhere(isIts);
  await expectEverywhere(holding('kept'));
});

test('deleted events are gone with all that was derived from them, and so is a deleted app', async () => {
  const { worker, app, expectEverywhere, expectNowhere } = await twoServers();
  await app.send({ id: 'phone', appVersion: '1.0' }, marked('kept', 5));
  await app.send({ id: 'phone', appVersion: 'secret' }, marked('secret', 2));
  await expectEverywhere(holding('secret'));

  await app.api('POST', '/deletions', { from: day(9), to: day(0), filters: { appVersion: 'secret' } });
  await expectNowhere(holding('secret'));
  await expectEverywhere(holding('kept'));
  const states = await withSql(worker.databaseUrl, (sql) => sql`select removals from storage_states`);
  expect(states).toEqual([{ removals: [] }]);

  const dashboard = await openDashboard({ DATABASE_URL: worker.databaseUrl });
  const owner = await dashboard.person({ teamId: app.teamId });
  await owner.call('apps.delete', { appId: app.appId }).finally(() => dashboard.close());
  await expectNowhere(() => true);
  expect(await withSql(worker.databaseUrl, (sql) => sql`select from event_ids`)).toHaveLength(0);
});

test('a closed day keeps no id and no time, but for the last tap that an open goal is credited to', async () => {
  const { worker, app, expectEverywhere, expectNowhere } = await twoServers();
  const [credited, later] = [tap(at(13)), goal(at(8))];
  const expired = [
    ...times(50, (index) => tap(Date.parse(at(14)) + index)),
    tap(at(20), { kind: 'Delivery', activityId: 'a1' }),
    activity(at(20, '11:00:00')),
    goal(at(14, '13:00:00')),
  ];
  await app.send('phone', [...expired, credited, later]);
  const isOfClosedDay = ({ id, time }) =>
    id !== credited.id && (time < Date.parse(at(12)) || expired.some((event) => event.id === id));
  await expectEverywhere(isOfClosedDay);

  await closeOldDays(app);
  await expectNowhere(isOfClosedDay);
  const taps = (await storedRows(worker.databaseUrl)).filter(({ type }) => type === 'tap');
  expect(taps.map(({ id, count }) => id ?? count).sort()).toEqual([1, 1, 50, credited.id].sort());
  const ids = await withSql(worker.databaseUrl, (sql) => sql`select id from event_ids`);
  expect(ids.map(({ id }) => id).sort()).toEqual([credited.id, later.id].sort());
});
