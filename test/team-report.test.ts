import { expect, test } from 'vitest';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { METRIC_NAMES } from '@/server/analytics/reports/metrics';
import { activity, AppClient, at, day, newApp, snapshot, tap } from './support';
import { openDashboard } from './support/dashboard';

async function teamReport(app: AppClient, query: string, key?: string) {
  const ask = () => app.api('GET', `/api/v1/report?${query}`, undefined, key);
  await expect.poll(async () => (await ask()).body?.meta?.pendingEvents ?? 0, { timeout: 30_000 }).toBe(0);
  return ask();
}

const ran = (minutes: number) => {
  const labels = { activityId: `ride-${minutes}`, kind: 'Ride' };
  return [
    activity(at(5, '10:00:00'), { ...labels, state: 'started' }),
    activity(at(5, `10:0${minutes}:00`), { ...labels, state: 'ended' }),
  ];
};

/** The same device id and the same instant in both. The second app is made by API. */
async function twoApps() {
  const utc = await newApp({ timezone: 'UTC' });
  const made = await utc.api('POST', '/api/v1/apps', { name: 'Second', timezone: 'asia/tokyo' });
  expect(made).toMatchObject({ status: 201, body: { name: 'Second', timezone: 'Asia/Tokyo' } });
  const tokyo = new AppClient(utc.url, {
    teamId: utc.teamId,
    apiKey: utc.apiKey,
    appId: made.body.id,
    sdkKey: made.body.sdkKey,
  });
  const late = (kind: string) => tap(at(4, '20:00:00'), { kind });
  await utc.send('one', [snapshot(at(5), { widgets: [{ kind: 'A' }] }), late('A'), ...ran(1)]);
  await tokyo.send('one', [
    snapshot(at(5), { widgets: [{ kind: 'B' }] }),
    late('A'),
    late('B'),
    ...[5, 6, 7, 8].flatMap(ran),
  ]);
  for (const device of ['two', 'three']) await tokyo.send(device, [snapshot(at(5), { widgets: [] })]);
  return { utc, tokyo };
}

test("a team's report sums its apps' parts, each in its own zone", async () => {
  const { utc, tokyo } = await twoApps();
  const report = async (query: string) => (await teamReport(utc, query)).body;
  expect(
    await report('metrics=taps,tapDevices,adoptionRate,activityDurationMedian&by=App&sort=taps'),
  ).toMatchObject({
    rows: [
      { app: utc.appId, taps: 1, tapDevices: 1, adoptionRate: 1, activityDurationMedian: 60 },
      { app: tokyo.appId, taps: 2, tapDevices: 1, adoptionRate: 1 / 3, activityDurationMedian: 360 },
    ],
    totals: { taps: 3, tapDevices: 2, adoptionRate: 0.5, activityDurationMedian: 360 },
    meta: { timezone: null },
  });
  // An app without a kind still belongs to its denominator.
  expect((await report('metrics=adoptionRate&by=kind')).rows).toEqual([
    { kind: 'A', adoptionRate: 0.25 },
    { kind: 'B', adoptionRate: 0.25 },
  ]);
  expect(await report(`metrics=taps&by=day&from=${day(3)}&to=${day(2)}&compare=previous`)).toMatchObject({
    rows: [
      { day: day(3), taps: 2 },
      { day: day(2), taps: 0 },
    ],
    comparison: {
      rows: [
        { day: day(5), taps: 0 },
        { day: day(4), taps: 1 },
      ],
    },
  });
  const [low, high] = [utc.appId, tokyo.appId].sort();
  expect((await teamReport(utc, 'metrics=tapDevices&by=kind,app&kind=A&sort=-app&format=csv')).text).toBe(
    `kind,app,tapDevices\r\nA,${high},1\r\nA,${low},1\r\n`,
  );
  for (const query of [`metrics=${METRIC_NAMES}&by=week`, 'metrics=taps&by=hour,kind&limit=1'])
    expect(await report(`${query}&app=${tokyo.appId}`)).toEqual(
      (await tokyo.api('GET', `/report?${query}`)).body,
    );
  for (const [query, field] of [
    ['by=hour', 'by'],
    ['sort=app', 'sort'],
    ['apps=1', 'apps'],
  ])
    expect(await teamReport(utc, `metrics=taps&${query}`)).toMatchObject({
      status: 422,
      body: { error: { field } },
    });
});

test('it covers only the real apps that the key reaches', async () => {
  const [{ utc, tokyo }, stranger, dashboard] = await Promise.all([twoApps(), newApp(), openDashboard()]);
  const { db, sql } = dashboard.services;
  const taps = async (app: AppClient, query = '', key?: string) =>
    (await teamReport(app, `metrics=taps${query}`, key)).body.totals.taps;
  const keyWith = (limits: object) => createApiKey(db, utc.teamId, { name: 'Limited', ...limits });
  expect(await taps(utc, '', await keyWith({ onlyApp: tokyo.appId }))).toBe(2);
  expect(await taps(stranger, `&app=${utc.appId}`)).toBe(0);
  expect((await teamReport(utc, 'metrics=taps', await keyWith({ scopes: ['links:read'] }))).status).toBe(403);
  await sql`update apps set simulated = true where id = ${tokyo.appId}`;
  expect(await taps(utc)).toBe(1);
  expect(await sql`select action from audit_entries where team_id = ${utc.teamId}`).toContainEqual({
    action: 'Create an app',
  });
  await dashboard.close();
});
