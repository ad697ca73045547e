// What the model cannot check: refusals, odd input, and what is left after an erasure.
import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { storedRows } from './faults/stored';
import {
  at,
  day,
  exposure,
  goal,
  identify,
  newApp,
  open,
  prompt,
  sharedServer,
  snapshot,
  tap,
} from './support';
import { openDashboard } from './support/dashboard';

const ann = { userId: 'ann' };

test('a backend needs its own scope, and its ids are any text, stored once', async () => {
  const [app, dashboard] = await Promise.all([newApp(), openDashboard()]);
  onTestFinished(() => dashboard.close());
  const keyWith = (scope: 'events:write' | 'apps:write') =>
    createApiKey(dashboard.services.db, app.teamId, { name: scope, scopes: [scope] });
  const shared = randomUUID();
  const ids = ['order-1', 'Order-1', 17, '=SUM(A1), "x"', 'é'.repeat(128), shared.toUpperCase()];
  const events = ids.map((id) => goal(at(2), { id, ...ann, value: 1 }));

  expect((await app.api('POST', '/events', { events }, await keyWith('apps:write'))).status).toBe(403);
  const first = await app.api(
    'POST',
    '/events',
    { events: [...events, events[0]] },
    await keyWith('events:write'),
  );
  expect(first.body).toEqual({ accepted: 6, duplicates: 1, rejected: [] });
  await app.settle();
  const again = [' order-1 ', '17', shared].map((id) => goal(at(1), { id, userId: 'bob', value: 5 }));
  const broken = goal(at(1), { id: 'Order-1', currency: 'euro' });
  expect(await app.sendFromBackend([...again, broken])).toEqual({ accepted: 0, duplicates: 4, rejected: [] });
  expect((await app.send('phone', [open(at(1), { id: shared })])).duplicates).toBe(1);

  const { totals } = await app.report({
    metrics: 'goalValue,goalUsers,activeDevices,activeUsers,reportingDevices',
  });
  expect(totals).toEqual({
    goalValue: 6,
    goalUsers: 1,
    activeDevices: 0,
    activeUsers: 0,
    reportingDevices: 0,
  });
  const exported = await app.exportEvents();
  expect(exported.map(({ id }) => id).sort()).toEqual([...ids.slice(0, -1).map(String), shared].sort());
  expect(exported[0]).toMatchObject({ deviceId: null, userId: 'ann', platform: null });
  expect((await app.api('GET', '/events?format=csv')).text).toContain(`\r\n"'=SUM(A1), ""x""",goal,`);
});

test('a bad id, trait or currency is named, and costs no other event', async () => {
  const app = await newApp();
  const withTraits = (traits: unknown) => identify(at(1), { ...ann, traits });
  const anywhere = [
    [identify(at(1)), /^userId: /],
    [identify(at(1), { userId: ' ' }), /^userId: /],
    [identify(at(1), { userId: 'x'.repeat(129) }), /^userId: .*128/],
    [identify(at(1), { userId: { id: 1 } }), /^userId: /],
    [withTraits(['plus']), /^traits: .*object/],
    [withTraits({ plan: 'x'.repeat(501) }), /^traits: .*"plan".*500/],
    [withTraits({ plan: 'a', ' plan': 'b' }), /^traits: .*twice/],
    [withTraits(Object.fromEntries(Array.from({ length: 21 }, (_, key) => [key, 1]))), /^traits: .*20/],
    [goal(at(1), { ...ann, currency: 'euro' }), /^currency: .*ISO 4217/],
    [goal(at(1), { ...ann, currency: 'EUT' }), /^currency: .*ISO 4217/],
    [goal(at(1), { ...ann, currency: 978 }), /^currency: /],
    [exposure(at(1), ann), /^variant: /],
  ] as const;
  const ofDevices = [
    [identify(at(1), { userId: null, traits: { plan: 'plus' } }), /^traits: .*userId/],
    [prompt(at(1), { state: 'seen' }), /^state: .*shown, accepted, dismissed/],
    [goal(at(1), { id: 'order-1' }), /^id: .*UUID/],
  ] as const;
  const ofBackends = [
    [goal(at(1)), /^userId: /],
    [identify(at(1), { userId: null }), /^userId: /],
    [goal(at(1), { ...ann, id: '' }), /^id: /],
    [goal(at(1), { ...ann, id: 'x'.repeat(129) }), /^id: .*128/],
    [open(at(1), ann), /^type: .*goal, identify or exposure/],
  ] as const;

  for (const [own, send] of [
    [ofDevices, (events) => app.send('phone', events)],
    [ofBackends, (events) => app.sendFromBackend(events)],
  ] as const) {
    const cases = [...anywhere, ...own];
    expect(await send([...cases.map(([event]) => event), goal(at(1), ann)])).toMatchObject({
      accepted: 1,
      rejected: cases.map(([, cause], index) => ({ index, message: expect.stringMatching(cause) })),
    });
  }
  expect((await app.report({ metrics: 'goals' })).totals).toEqual({ goals: 2 });
});

test('the answer names the fields that were not understood, up to 20', async () => {
  const app = await newApp();
  const events = [
    goal(at(1), { ...ann, plan: 'plus', note: null }),
    snapshot(at(1), { widgets: [{ kind: 'A', size: 2 }] }),
  ];
  const { accepted, ignored } = await app.send({ id: 'phone', model: 'X' }, events, { batch: 1 });
  expect([accepted, ignored.sort()]).toEqual([2, ['batch', 'model', 'plan', 'size', 'userId']]);
  expect((await app.sendFromBackend([goal(at(1), { ...ann, country: 'DE' })])).ignored).toEqual(['country']);
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`field${index}`, 1]));
  expect((await app.send('phone', [open(at(1), many)])).ignored).toHaveLength(20);
  expect(await app.send('phone', [identify(at(1), ann)])).toEqual({
    accepted: 1,
    duplicates: 0,
    rejected: [],
  });
});

test("a trait's key is plain text, whatever it holds", async () => {
  const app = await newApp();
  const keys = [
    'plan',
    'Plan',
    "it's",
    'a"b',
    'a.b',
    'a/b~0',
    'a\\b',
    '$.*',
    '__proto__',
    'constructor',
    '0',
    'größe 😀',
    'k'.repeat(200),
  ];
  const traits = Object.fromEntries(keys.map((key, index) => [key, `'${index}"`]));
  await app.send('phone', [
    identify(at(2), { userId: "o'hara/%", traits: { ...traits, a: { b: 1 } } }),
    open(at(2)),
    prompt(at(2)),
  ]);
  await app.send('other', [open(at(2))]);
  for (const [key, value] of [...Object.entries(traits), ['a', '{"b":1}']]) {
    const trait = `trait.${key}`;
    const { rows } = await app.report({ metrics: 'activeUsers', by: trait, [trait]: value });
    expect(rows, key).toEqual([{ [trait]: value, activeUsers: 1 }]);
  }
  const { rows } = await app.report({
    metrics: 'opens',
    by: 'trait.plan,Trait.Plan',
    'trait.PLAN': '',
    'trait.a.b': `'4"`,
  });
  expect(rows).toEqual([{ 'trait.plan': `'0"`, 'trait.Plan': `'1"`, opens: 1 }]);
  expect((await app.insight('funnel', { by: 'trait.a"b' })).rows).toMatchObject([{ 'trait.a"b': `'3"` }]);
  const { text } = await app.api('GET', `/users/${encodeURIComponent("o'hara/%")}`);
  const sent = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .find(({ type }) => type === 'identify');
  expect(Object.keys(sent.traits).sort()).toEqual([...keys, 'a'].sort());
  const deletion = { from: day(3), to: day(0), filters: { 'trait.plan': ['plus'] } };
  expect((await app.api('POST', '/deletions', deletion)).status).toBe(422);
});

test('one user with many devices and a trait that keeps changing counts once', async () => {
  const app = await newApp();
  for (let round = 0; round < 3; round++)
    await Promise.all(
      Array.from({ length: 100 }, (_, index) => {
        const time = Date.parse(at(3 - round)) + index;
        const events = [
          identify(time, { ...ann, traits: { seen: `${round}-${index}` } }),
          open(time),
          tap(time),
        ];
        return app.send(`${round}-${index}`, [...events, snapshot(time, { widgets: [{ kind: 'A' }] })]);
      }),
    );
  await app.sendFromBackend([goal(at(1, '13:00:00'), ann)]);
  const metrics = 'activeDevices,activeUsers,installedDevices,installedUsers,attributedGoals';
  const { rows, totals } = await app.report({ metrics, by: 'trait.seen', sort: 'trait.seen' });
  expect(rows.map(Object.values)).toEqual([
    ['0-99', 100, 1, 0, 0, 0],
    ['1-99', 100, 1, 0, 0, 0],
    ['2-99', 100, 1, 300, 1, 1],
  ]);
  expect(Object.values(totals)).toEqual([300, 1, 300, 1, 1]);
  await app.api('DELETE', '/users/ann');
  expect(Object.values((await app.report({ metrics })).totals)).toEqual([0, 0, 0, 0, 0]);
});

test('a user is exported, and erased from open and closed days without a trace', async () => {
  const app = await newApp();
  const secret = { userId: 'secret user' };
  const signIn = (daysAgo: number, plan: string) => identify(at(daysAgo), { ...secret, traits: { plan } });
  await app.send('secret phone', [
    signIn(50, 'secret plan'),
    tap(at(50), { kind: 'secret kind' }),
    open(at(3)),
  ]);
  await app.send({ id: 'secret phone', debug: true }, [open(at(3))]);
  await app.send('secret shared tablet', [
    signIn(4, 'secret trial'),
    identify(at(3), { ...ann, traits: { note: 'secret note' } }),
    open(at(3)),
  ]);
  await app.send('phone', [identify(at(50), { ...ann, traits: { plan: 'plus' } }), open(at(3))]);
  await app.sendFromBackend(
    [50, 2].map((daysAgo) =>
      goal(at(daysAgo, '13:00:00'), { id: `secret order ${daysAgo}`, name: 'secret goal', ...secret }),
    ),
  );
  await app.update({ retentionDays: 30 });
  await expect.poll(() => app.exportEvents({ from: day(60), to: day(40) }), { timeout: 30_000 }).toEqual([]);

  const path = '/users/secret%20user';
  const lines = (await app.api('GET', path)).text.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { type: 'identify', deviceId: 'secret shared tablet', traits: { plan: 'secret trial' } },
    { type: 'open', deviceId: 'secret phone', ...secret },
    { type: 'goal', id: 'secret order 2', deviceId: null },
  ]);
  const stored = async () => JSON.stringify(await storedRows(sharedServer().databaseUrl, app.appId));
  expect(await stored()).toContain('secret plan');

  expect((await app.api('DELETE', path)).status).toBe(202);
  const asked = {
    from: day(60),
    to: day(0),
    metrics: 'activeUsers,taps,goals,attributedGoals',
    by: 'trait.plan,trait.note',
  };
  expect((await app.report(asked)).rows.map(Object.values)).toEqual([['plus', null, 1, 0, 0, 0]]);
  expect(await stored()).not.toContain('secret');
  expect((await app.api('GET', path)).status).toBe(404);
  // The id is free again, and the user starts afresh.
  expect((await app.sendFromBackend([goal(at(1), { id: 'secret order 2', ...secret })])).accepted).toBe(1);
  expect((await app.report({ metrics: 'goals', by: 'trait.plan' })).rows).toEqual([
    { 'trait.plan': null, goals: 1 },
  ]);
});

test('revenue follows the rates, never adds unlike currencies, and takes off refunds', async () => {
  const app = await newApp();
  const orders = [[10], [20, 'eur'], [-5, 'EUR'], [100.01, 'SEK'], [7, 'GBP'], [8, 'GBP']];
  await app.sendFromBackend(orders.map(([value, currency]) => goal(at(1), { ...ann, value, currency })));
  async function revenueAfter(changes: object) {
    await app.update(changes);
    const { totals, meta } = await app.report({ metrics: 'revenue,goalValue' });
    expect(totals.goalValue).toBe(140.01);
    return [totals.revenue, meta.currency, meta.unconverted];
  }
  expect(await revenueAfter({})).toEqual([10, null, { EUR: 2, GBP: 2, SEK: 1 }]);
  expect(await revenueAfter({ currency: 'eur', rates: { sek: 0.0876543 } })).toEqual([
    33.766307,
    'EUR',
    { GBP: 2 },
  ]);
  expect(await revenueAfter({ rates: { GBP: 1.2, EUR: 3 } })).toEqual([43, 'EUR', { SEK: 1 }]);
  expect(await revenueAfter({ currency: 'SEK' })).toEqual([110.01, 'SEK', { EUR: 2, GBP: 2 }]);
  await app.update({ rates: { GBP: 13 } });
  await app.update({ currency: null });
  expect(await revenueAfter({ currency: 'EUR' })).toEqual([25, 'EUR', { GBP: 2, SEK: 1 }]);

  const bad = [
    { currency: 'euro' },
    ...[{ SEK: 0 }, { SEK: '1' }, { kronor: 1 }, { sek: 1, SEK: 2 }, [1]].map((rates) => ({ rates })),
  ];
  for (const changes of bad)
    expect(await app.api('PATCH', '', changes)).toMatchObject({
      status: 422,
      body: { error: { message: expect.stringMatching(`^${Object.keys(changes)[0]}`) } },
    });
});

test("a team's revenue in different currencies is given by app, and has no total", async () => {
  const euros = await newApp();
  const kronor = await newApp({ teamId: euros.teamId });
  for (const [app, currency] of [
    [euros, 'EUR'],
    [kronor, 'SEK'],
  ] as const) {
    await app.update({ currency });
    await app.sendFromBackend([goal(at(1), { ...ann, value: 10, currency })]);
    await app.settle();
  }
  const report = async (query: string) =>
    (await euros.api('GET', `/api/v1/report?metrics=revenue,goalUsers${query}`)).body;
  expect((await report('')).error.message).toMatch(/different currencies; add app to by/);
  expect(await report('&by=app')).toMatchObject({
    rows: [{ revenue: 10 }, { revenue: 10 }],
    totals: { revenue: null, goalUsers: 2 },
    meta: { currency: null },
  });
  expect(await report(`&app=${kronor.appId}`)).toMatchObject({
    totals: { revenue: 10 },
    meta: { currency: 'SEK' },
  });
});
