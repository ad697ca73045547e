import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import {
  type AppClient,
  at,
  day,
  exposure,
  goal,
  identify,
  newApp,
  open,
  type Params,
  prompt,
  queryString,
  refresh,
  snapshot,
  tap,
} from './support';

/** Days ago of the Monday six weeks before this week's. */
const MONDAY = 42 + ((new Date(day(0)).getUTCDay() + 6) % 7);

async function insight(app: AppClient, name: string, params: Params = {}) {
  await app.settle();
  return app.api('GET', `/insights/${name}?${queryString({ from: day(80), to: day(0), ...params })}`);
}

test('retention follows first adds, and tells removed from gone silent', async () => {
  const app = await newApp();
  const list = (daysAgo: number, ...kinds: string[]) =>
    snapshot(at(daysAgo), { widgets: kinds.map((kind) => ({ kind })) });
  const alive = [open(at(25)), open(at(2))];
  await app.send('keeps', [list(MONDAY, 'A'), list(60), ...alive]);
  await app.send('removes and adds again', [list(MONDAY - 21, 'A'), ...alive]);
  await app.settle();
  // These come late, and move its first add three weeks back.
  await app.send('removes and adds again', [list(60), list(MONDAY - 6, 'A'), list(MONDAY - 7)]);
  await app.send('goes silent', [list(60, 'B'), list(MONDAY - 1, 'A', 'B')]);
  await app.send('had it all along', [list(MONDAY, 'A'), ...alive]);
  await app.send('adds later', [list(60), list(MONDAY - 35, 'A')]);
  await app.send('is erased', [list(60), list(MONDAY, 'A')]);
  await app.api('DELETE', '/devices/is erased');

  expect((await insight(app, 'retention', { kind: 'A' })).body.cohorts).toEqual([
    {
      week: day(MONDAY),
      size: 3,
      kept: [3, 2, 2, 3, 2, 2],
      removed: [0, 1, 1, 0, 0, 0],
      silent: [0, 0, 0, 0, 1, 1],
    },
    { week: day(MONDAY - 35), size: 1, kept: [1], removed: [0], silent: [0] },
  ]);
  expect((await insight(app, 'retention', { kind: 'B' })).body.cohorts).toEqual([]);
  expect((await insight(app, 'retention', { from: day(MONDAY - 1), format: 'csv' })).text).toContain(
    `${day(MONDAY)},2,4,1,0,1\r\n`,
  );
});

test('lift compares adders with devices that were as active before, and says whom it left out', async () => {
  const app = await newApp();
  const opens = (...days: number[]) => days.map((daysAgo) => open(at(daysAgo)));
  const list = (daysAgo: number, ...kinds: string[]) =>
    snapshot(at(daysAgo), { widgets: kinds.map((kind) => ({ kind })) });
  for (let index = 0; index < 30; index++) {
    await Promise.all([
      app.send(`adder${index}`, [list(75), list(40, 'A'), ...opens(55, 54, 45, 40, 39, 25, 20, 15, 12, 11)]),
      app.send(`twin${index}`, [list(75), ...opens(69, 50, 41, 40, 30, 29)]),
      app.send(`casual${index}`, [list(75), ...opens(69, 40)]),
    ]);
  }
  await Promise.all([
    app.send('adds later', [list(75), list(12, 'A'), ...opens(50, 41, 40)]),
    app.send('had one', [list(75, 'B'), list(40, 'A', 'B')]),
    app.send('new', [list(67), list(40, 'A')]),
    app.send('like no other', [list(75), list(40, 'A'), ...opens(43, 42, 41)]),
  ]);
  const { body } = await insight(app, 'lift');
  expect(body).toMatchObject({
    adders: 30,
    leftOut: { hadWidget: 1, shortHistory: 1, shortFollowUp: 1, unmatched: 1 },
    activeDays: {
      matched: { adders: 5, controls: 2, earlierDifference: 2, difference: 1 },
      naive: { adders: expect.closeTo(150 / 31), controls: expect.closeTo(60 / 61), earlierDifference: 0 },
    },
    returnRate: { matched: { adders: 1, controls: 1, earlierDifference: 1, difference: -1 } },
  });
  expect(body.weeks.map(({ week, adders, controls }) => `${week}: ${adders} ${controls}`)).toEqual([
    '-4: 0 0',
    '-3: 1 0',
    '-2: 1 1',
    '-1: 1 1',
    '1: 1 0',
    '2: 0 2',
    '3: 2 0',
    '4: 2 0',
  ]);
  expect((await insight(app, 'lift', { from: day(39) })).body).toMatchObject({
    adders: 0,
    activeDays: null,
    weeks: [],
  });
});

test('lift follows users across their devices, and compares goals and revenue within each segment', async () => {
  const app = await newApp();
  await app.update({ currency: 'EUR', rates: { SEK: 0.1 } });
  const orders = [];
  const person = async (userId: string, plan: string, adds: boolean, values: number[]) => {
    const signIn = () => identify(at(30), { userId, traits: { plan } });
    const lists = [
      snapshot(at(30), { widgets: [] }),
      snapshot(at(20), { widgets: adds ? [{ kind: 'A' }] : [] }),
    ];
    await app.send(`phone of ${userId}`, [signIn(), ...lists, open(at(21)), open(at(19))]);
    // The first of these days is active already, and the last is too late.
    if (adds) await app.send(`tablet of ${userId}`, [signIn(), open(at(19)), open(at(13)), open(at(12))]);
    orders.push(...values.map((value) => goal(at(15), { userId, value, currency: 'SEK' })));
  };
  for (let index = 0; index < 30; index++)
    await Promise.all([
      person(`plus adder ${index}`, 'plus', true, [100, 200, 300]),
      person(`plus ${index}`, 'plus', false, [100]),
      person(`free adder ${index}`, 'free', true, []),
      person(`free ${index}`, 'free', false, []),
    ]);
  // Matching over a week needs an open in the three days before the add.
  await app.send('absent', [
    snapshot(at(30), { widgets: [] }),
    snapshot(at(20), { widgets: [{ kind: 'A' }] }),
  ]);
  await app.send('absent too', [snapshot(at(30), { widgets: [] }), open(at(20))]);
  await app.sendFromBackend(orders);

  const effects = (activeDays: number, goals: number, revenue: number) => ({
    activeDays: { matched: { difference: activeDays } },
    goals: { matched: { difference: goals } },
    revenue: { matched: { difference: revenue } },
  });
  const asked = { days: 7, goal: 'purchase' };
  expect(await app.insight('lift', { ...asked, by: 'trait.plan' })).toMatchObject({
    adders: 60,
    leftOut: { unmatched: 1 },
    ...effects(1, 1, 25),
    rows: [
      { 'trait.plan': 'free', adders: 30, ...effects(1, 0, 0) },
      { 'trait.plan': 'plus', adders: 30, ...effects(1, 2, 50) },
      { 'trait.plan': null, adders: 0, activeDays: null },
    ],
  });
  expect(await app.insight('lift', { ...asked, 'trait.plan': 'plus' })).toMatchObject(effects(1, 2, 50));
  expect((await app.insight('lift', { days: 14 })).leftOut).toMatchObject({ shortHistory: 61 });
});

test('a funnel follows a user from a prompt on one device to an order that the backend reports', async () => {
  const app = await newApp();
  const adds = (time: string) => [
    snapshot(at(20), { widgets: [] }),
    snapshot(time, { widgets: [{ kind: 'Stocks' }] }),
  ];
  const accepts = (time: string) => prompt(time, { state: 'accepted' });
  const [ann, bob] = [{ userId: 'ann' }, { userId: 'bob' }];
  await app.send('phone', [identify(at(1), ann), prompt(at(9)), accepts(at(9, '12:00:10'))]);
  await app.send('tablet', [identify(at(1), ann), ...adds(at(9, '12:01:10')), tap(at(8, '12:01:10'))]);
  await app.send('late', [
    identify(at(1), bob),
    prompt(at(9)),
    accepts(at(9, '12:00:30')),
    ...adds(at(8)),
    tap(at(8)),
  ]);
  await app.send('declines', [prompt(at(9), { name: 'home' }), prompt(at(9), { state: 'dismissed' })]);
  await app.sendFromBackend([goal(at(2), ann), goal(at(2, '12:00:01'), bob)]);

  const { rows } = await app.insight('funnel', { by: 'name' });
  expect(
    rows.map(({ name, steps }) => [name, ...steps.map((step) => `${step.users} ${step.medianSeconds}`)]),
  ).toEqual([
    ['checkout', '2 null', '2 10', '2 60', '2 0', `1 ${6 * 86_400 - 70}`],
    ['home', '1 null', '0 null', '0 null', '0 null', '0 null'],
  ]);
  expect((await insight(app, 'funnel', { by: 'name', format: 'csv' })).text).toContain(
    'checkout,accepted,2,10',
  );
});

test("impact gives Welch's interval for a difference, and Fieller's for each adder", async () => {
  const app = await newApp();
  const person = (variant: string, adds: boolean, orders: number) =>
    app.send(randomUUID(), [
      exposure(at(10), { variant }),
      snapshot(at(9), { widgets: adds ? [{ kind: 'A' }] : [] }),
      goal(at(10, '13:00:00')),
      ...Array.from({ length: orders }, () => goal(at(3), { value: 10 })),
    ]);
  await Promise.all([
    ...[0, 0, 1, 1, 3].map((orders) => person('none', false, orders)),
    ...[4, 5, 5, 6].map((orders) => person('asked', true, orders)),
    person('asked', false, 0),
    app.send('too recent', [exposure(at(7), { variant: 'none' }), exposure(at(6), { variant: 'asked' })]),
  ]);
  const asked = { experiment: 'offer', control: 'none', days: 7 };
  const { rows, mixed, tooRecent } = await app.insight('impact', asked);
  expect([mixed, tooRecent]).toEqual([1, 1]);
  expect(rows[0].arms).toEqual([
    { variant: 'none', users: 5, adoption: 0, activeDays: 0, goals: 1, revenue: 10 },
    { variant: 'asked', users: 5, adoption: 0.8, activeDays: 0, goals: 4, revenue: 40 },
  ]);
  // Goals vary by 1.5 and 5.5, and adoption by 0 and 0.2. In the asked arm they vary together by 1.
  const effect = (outcome: string, unit: number) => ({
    variant: 'asked',
    outcome,
    difference: 3 * unit,
    interval: [0.68094, 5.31906].map((end) => expect.closeTo(end * unit, 3)),
    perAdder: 3.75 * unit,
    perAdderInterval: [1.40337, 5.30676].map((end) => expect.closeTo(end * unit, 3)),
  });
  expect(rows[0].effects.slice(2)).toEqual([effect('goals', 1), effect('revenue', 10)]);
  expect(rows[0].effects[0]).toMatchObject({ outcome: 'adoption', difference: 0.8, perAdder: null });
  // No widget of this kind was added, so there is nobody to divide by.
  const other = await app.insight('impact', { ...asked, kind: 'B' });
  expect(other.rows[0].effects[2]).toMatchObject({ difference: 3, perAdder: null, perAdderInterval: null });
  expect((await insight(app, 'impact', { ...asked, control: 'None' })).body.error).toMatchObject({
    field: 'control',
    message: expect.stringContaining('asked, none'),
  });
});

test('a clear winner is named, and a bad parameter too', async () => {
  const app = await newApp();
  const device = (variant: string, taps: boolean) =>
    app.send(randomUUID(), [refresh(at(3), { variant }), ...(taps ? [tap(at(2))] : [])]);
  await Promise.all(
    Array.from({ length: 40 }, (_, index) =>
      Promise.all([device('new', index > 3), device('old', index <= 3), device('old', false)]),
    ),
  );
  expect((await insight(app, 'experiment', { kind: 'Stocks' })).body).toMatchObject({
    variants: [
      { variant: 'new', exposed: 40, converted: 36, rate: 0.9 },
      { variant: 'old', exposed: 80, converted: 4, rate: 0.05 },
    ],
    winner: 'new',
    unevenSplit: true,
  });
  for (const [name, params, field] of [
    ['experiment', {}, 'kind'],
    ['goals', { window: 0.5 }, 'window'],
    ['lift', { family: 'small' }, 'family'],
    ['lift', { days: 10 }, 'days'],
    ['retention', { by: 'country,platform' }, 'by'],
    ['retention', { by: 'trait.' }, 'by'],
    ['goals', { by: 'name' }, 'by'],
    ['alerts', { 'trait.plan': 'plus' }, 'trait.plan'],
    ['funnel', { steps: 'tap' }, 'steps'],
    ['funnel', { steps: 'tap,'.repeat(9) }, 'steps'],
    ['funnel', { steps: 'tap,purchase' }, 'steps'],
    ['funnel', { steps: 'tap,goal:' }, 'steps'],
    ['funnel', { days: 91 }, 'days'],
    ['impact', {}, 'experiment'],
    ['impact', { experiment: 'offer', days: 0 }, 'days'],
  ] as const) {
    expect(await insight(app, name, params)).toMatchObject({ status: 422, body: { error: { field } } });
  }
});
