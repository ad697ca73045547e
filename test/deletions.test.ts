import { afterAll, beforeAll, expect, test } from 'vitest';
import { listAudit } from '@/server/accounts/teams/audit';
import {
  action,
  activity,
  type AppClient,
  at,
  day,
  goal,
  newApp,
  open,
  refresh,
  snapshot,
  tap,
} from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

const RECENT = { from: day(60), to: day(0) };
const METRICS =
  'taps,tapDevices,actions,actionDevices,refreshes,goals,activeDevices,installedDevices,reportingDevices,adds,removals,activitiesStarted,activitiesTapped,activitiesDismissed,activityDurationMedian';

const remove = (app: AppClient, fields: object) => app.api('POST', '/deletions', { ...RECENT, ...fields });
const count = async (app: AppClient, fields: object) =>
  (await remove(app, { ...fields, dryRun: true })).body.events;
const widgets = (...kinds: string[]) => ({ widgets: kinds.map((kind) => ({ kind })) });

async function everythingOf(app: AppClient) {
  const seen: unknown[] = [
    await app.report({ ...RECENT, metrics: METRICS, by: 'day' }),
    await app.report({ ...RECENT, metrics: 'taps,tapDevices,installedDevices,adds', by: 'kind,appVersion' }),
    await app.exportEvents(),
  ];
  for (const insight of ['goals?window=168', 'retention?', 'lift?', 'experiment?kind=Stocks']) {
    const { status, body } = await app.api('GET', `/insights/${insight}&from=${RECENT.from}&to=${RECENT.to}`);
    expect(status).toBe(200);
    seen.push(body);
  }
  return seen;
}

let dashboard: Dashboard, sample: AppClient;

beforeAll(async () => {
  [dashboard, sample] = await Promise.all([openDashboard(), newApp()]);
  await sample.send({ id: 'a', appVersion: '1.1', country: 'DE' }, [
    tap(at(3), { kind: 'Stocks', family: 'systemSmall', config: { rows: 3 } }),
    action(at(3), { success: false }),
    snapshot(at(3), { widgets: [{ kind: 'Stocks' }, { kind: 'Weather', config: { city: 'Oslo' } }] }),
    snapshot(at(2), { widgets: [], controls: [{ kind: 'Torch' }] }),
  ]);
  await sample.send('b', [tap(at(2))]);
  await sample.send({ id: 'a', appVersion: '1.1', debug: true }, [open(at(2)), open(at(1))]);
});
afterAll(() => dashboard.close());

test.each([
  [
    'that count by themselves',
    [
      tap(at(9), { kind: 'Broken', variant: 'x' }),
      refresh(at(9), { variant: 'x' }),
      goal(at(9)),
      open(at(10)),
      action(at(9)),
    ],
  ],
  [
    'in histories',
    [
      snapshot(at(45), widgets('Broken')),
      snapshot(at(9), widgets()),
      activity(at(8, '11:00:00'), { kind: 'Broken' }),
      activity(at(8, '12:01:00'), { state: 'dismissed' }),
      tap(at(8, '12:02:00'), { kind: 'Broken', activityId: 'a1' }),
    ],
  ],
])('reports, insights and exports are as if events %s had never come', async (_, bad) => {
  const [app, spared] = await Promise.all([newApp(), newApp()]);
  const good = [
    snapshot(at(42), widgets('Stocks')),
    open(at(41)),
    refresh(at(10), { variant: 'a' }),
    tap(at(9, '10:00:00'), { kind: 'Stocks', variant: 'a' }),
    activity(at(8)),
    activity(at(8, '12:30:00'), { state: 'updated' }),
    activity(at(8, '13:00:00'), { state: 'ended' }),
    goal(at(3), { value: 5 }),
  ];
  const silent = snapshot(at(42), widgets('Weather'));
  for (const each of [app, spared]) {
    await each.send({ id: 'a', appVersion: '1.0' }, good);
    await each.send({ id: 'silent', appVersion: '1.0' }, [silent]);
  }
  for (const id of ['a', 'silent', 'new'])
    await app.send(
      { id, appVersion: '1.1' },
      bad.map((event) => ({ ...event, id: crypto.randomUUID() })),
    );
  const expected = await everythingOf(spared);
  expect(await everythingOf(app)).not.toEqual(expected);

  const { status, body } = await remove(app, { filters: { appVersion: ['1.1'] } });
  expect([status, body]).toEqual([202, { events: 3 * bad.length }]);
  expect(await everythingOf(app)).toEqual(expected);
});

test.each([
  [{}, 5],
  [{ type: null, filters: null, debug: null }, 5],
  [{ from: day(2).replaceAll('-', '/'), to: ` ${day(2)} ` }, 2],
  [{ type: ' Tap' }, 2],
  [{ debug: true }, 2],
  [{ debug: 'True', type: 'tap' }, 0],
  [{ filters: { appVersion: '1.1' } }, 4],
  [{ filters: { APPVERSION: 1.1, country: ['de', 'fr'] } }, 4],
  [{ filters: { appVersion: ['1.10'] } }, 0],
  [{ filters: { appVersion: [''] } }, 1],
  [{ filters: { appVersion: [null, ' 1.1'] } }, 5],
  [{ filters: { family: '.SYSTEM_SMALL', 'config.rows': 3 } }, 1],
  [{ filters: { config: '{"rows": 3}' } }, 1],
  [{ filters: { success: false } }, 1],
  [{ filters: { kind: "' or true --" } }, 0],
  // Only a deletion of snapshots looks inside their lists, where one entry must pass every filter.
  [{ filters: { kind: 'Weather' } }, 0],
  [{ type: 'snapshot', filters: { kind: 'Weather', 'config.city': 'Oslo', appVersion: '1.1' } }, 1],
  [{ type: 'snapshot', filters: { kind: 'Stocks', 'config.city': 'Oslo' } }, 0],
  [{ type: 'snapshot', filters: { surface: 'control' } }, 1],
  [{ type: 'snapshot', filters: { region: 'row-1' } }, 0],
])('%j matches %i', async (fields, events) => {
  expect(await count(sample, fields)).toBe(events);
});

test.each([
  [{ from: undefined }, 'from'],
  [{ to: ' ' }, 'to'],
  [{ from: '01/02/2026' }, 'from'],
  [{ from: day(0), to: day(1) }, 'from'],
  [{ type: '' }, 'type'],
  [{ type: 'taps' }, 'type'],
  [{ dry_run: true }, 'dry_run'],
  [{ dryRun: 'yes' }, 'dryRun'],
  [{ appVersion: '1.1' }, 'appVersion'],
  [{ filter: { appVersion: '1.1' } }, 'filter'],
  [{ filters: [] }, 'filters'],
  [{ filters: 'appVersion=1.1' }, 'filters'],
  [{ filters: { appVerison: '1.1' } }, 'filters.appVerison'],
  [{ filters: JSON.parse('{"__proto__": ["1.1"]}') }, 'filters.__proto__'],
  [{ filters: { 'config.': 'x' } }, 'filters.config.'],
  [{ filters: { duration: [''] } }, 'filters.duration'],
  [{ filters: { type: 'tap' } }, 'filters.type'],
  [{ filters: { appVersion: [] } }, 'filters.appVersion'],
  [{ filters: { appVersion: '' } }, 'filters.appVersion'],
  [{ filters: { appVersion: null } }, 'filters.appVersion'],
  [{ filters: { appVersion: { not: '1.0' } } }, 'filters.appVersion'],
  [{ filters: { kind: 'Stocks', Kind: 'Weather' } }, 'filters.Kind'],
  [{ filters: { kind: 'a\0' } }, 'filters.kind'],
  [{ filters: { family: 1 } }, 'filters.family'],
])('%j is refused, and deletes nothing', async (fields, field) => {
  expect(await remove(sample, fields)).toMatchObject({ status: 422, body: { error: { field } } });
  expect(await count(sample, {})).toBe(5);
});

test('a dry run asked for in the address is refused', async () => {
  const answer = await sample.api('POST', '/deletions?dryRun=true', RECENT);
  expect(answer).toMatchObject({ status: 422, body: { error: { field: 'dryRun' } } });
  expect(await count(sample, {})).toBe(5);
});

test('an admin counts and deletes in the dashboard, and only the deletion is audited', async () => {
  const app = await newApp();
  await app.send({ id: 'a', appVersion: '1.1' }, [tap(at(2)), open(at(2))]);
  const { call } = await dashboard.person({ teamId: app.teamId, role: 'admin' });
  const deletion = { ...RECENT, type: 'tap', filters: { appversion: ['1.1'] } };
  for (const procedure of ['count', 'create'])
    expect((await call(`deletions.${procedure}`, { appId: app.appId, deletion })).data.events).toBe(1);

  await app.settle();
  expect(await app.exportEvents()).toMatchObject([{ type: 'open' }]);
  expect((await listAudit(dashboard.services.db, app.teamId, 0)).entries).toMatchObject([
    {
      action: 'Delete events',
      detail: `app "Test", from "${day(60)}", to "${day(0)}", type "tap", filters {"appVersion":["1.1"]}, events 1`,
    },
  ]);
});

test('a deletion through the API is audited, and a dry run is not', async () => {
  const app = await newApp();
  await app.send({ id: 'a', debug: true }, [tap(at(2))]);
  for (const dryRun of [true, false]) await remove(app, { filters: { kind: 'Stocks' }, debug: true, dryRun });
  expect((await listAudit(dashboard.services.db, app.teamId, 0)).entries).toMatchObject([
    {
      action: 'Delete events',
      detail: `app "Test", from "${day(60)}", to "${day(0)}", filters {"kind":["Stocks"]}, debug true, events 1`,
    },
  ]);
});

test('a pasted no-break space finds the label in a report, an insight, an export and a deletion', async () => {
  const app = await newApp();
  const labels = { kind: 'My Stocks', config: { 'home city': 'New York' } };
  await app.send('phone', [tap(at(1), labels), refresh(at(2), { kind: labels.kind, variant: 'a' })]);
  await app.send('other', [
    tap(at(1), { kind: 'A B' }),
    ...[1, 2].map(() => tap(at(1), { kind: 'A\u00A0B' })),
  ]);
  for (const [filters, taps] of [
    [{ kind: '\u00A0My\u00A0Stocks\u00A0' }, 1],
    [{ kind: 'My\u202FStocks\u200B' }, 1],
    [{ 'config.home\u00A0city': 'New\u00A0York' }, 1],
    // Ingest keeps these two apart, and so must a deletion.
    [{ kind: 'A\u00A0B' }, 2],
    [{ kind: 'A B' }, 1],
  ] as const) {
    expect((await app.report({ metrics: 'taps', ...filters })).totals).toEqual({ taps });
    expect((await app.exportEvents({ from: day(1), ...filters })).length).toBe(taps);
    expect(await count(app, { type: 'tap', filters })).toBe(taps);
  }
  expect((await app.api('GET', '/insights/experiment?kind=My%C2%A0Stocks')).body.variants).toHaveLength(1);
  expect((await remove(app, { filters: { kind: 'My\u00A0Stocks' } })).body.events).toBe(2);
});
