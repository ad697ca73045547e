import { expect, test } from 'vitest';
import {
  type AppClient,
  at,
  exposure,
  goal,
  identify,
  newApp,
  refresh,
  sharedServer,
  tap,
  withSql,
} from './support';

const LAYOUT = { name: 'layout', kind: 'Stocks', arms: ['plain', 'arrow'] };

const sees = (variant: string, time: string) => refresh(time, { variant });

async function start(app: AppClient, fields: object = {}) {
  const { status, body } = await app.api('POST', '/experiments', { ...LAYOUT, ...fields });
  expect(status).toBe(201);
  return { ...body, path: `/experiments/${body.id}` };
}

/** The API starts and stops at the present alone. */
const backdate = (id: string, startedAt: string, stoppedAt: string | null = null) =>
  withSql(
    sharedServer().databaseUrl,
    (sql) =>
      sql`update experiments set started_at = ${startedAt}, stopped_at = ${stoppedAt} where id = ${id}`,
  );

async function countsOf(app: AppClient, path: string) {
  await app.settle();
  const { variants } = (await app.api('GET', path)).body;
  return Object.fromEntries(
    variants.map(({ variant, converted, exposed }) => [variant, `${converted}/${exposed}`]),
  );
}

test('an experiment counts from its start to its stop, to the instant, and its own arms alone', async () => {
  const app = await newApp({ timezone: 'Asia/Calcutta' });
  const { id, path } = await start(app);
  await backdate(id, at(6, '12:00:00'), at(2, '12:00:00'));
  const devices = {
    before: [sees('plain', at(6, '11:59:59')), tap(at(5))],
    atTheStart: [sees('plain', at(6, '12:00:00')), tap(at(6, '12:00:01'))],
    tappedBefore: [tap(at(6, '11:00:00')), sees('plain', at(6, '12:30:00'))],
    changedArm: [sees('plain', at(6, '11:00:00')), sees('arrow', at(6, '13:00:00')), tap(at(6, '14:00:00'))],
    between: [sees('arrow', at(4)), tap(at(2, '11:59:59'))],
    tappedAfter: [sees('arrow', at(2, '11:00:00')), tap(at(2, '12:00:01'))],
    after: [sees('plain', at(2, '12:00:01')), tap(at(1))],
    strayFirst: [sees('old', at(4, '10:00:00')), sees('plain', at(4, '11:00:00')), tap(at(4, '12:00:00'))],
    strayOnly: [sees('old', at(4)), tap(at(3))],
  };
  for (const [device, events] of Object.entries(devices)) await app.send(device, events);
  expect(await countsOf(app, path)).toEqual({ arrow: '2/3', plain: '2/3' });

  await backdate(id, at(6, '12:00:00'));
  expect(await countsOf(app, path)).toEqual({ arrow: '3/3', plain: '3/4' });
  await backdate(id, at(6, '12:00:00'), at(6, '13:30:00'));
  expect(await countsOf(app, path)).toEqual({ arrow: '0/1', plain: '1/2' });
});

test('an arm that no device has seen is listed, and so is a variant that is no arm', async () => {
  const app = await newApp();
  const { id, path } = await start(app, { arms: ['red', 'green', 'Blue'] });
  await backdate(id, at(3));
  for (const [device, variant] of ['red', 'green', 'blue', 'blue'].entries())
    await app.send(`phone-${device}`, [sees(variant, at(2))]);
  await app.send('without', [refresh(at(2))]);
  expect(await countsOf(app, path)).toEqual({ Blue: '0/0', green: '0/1', red: '0/1' });
  expect((await app.api('GET', path)).body.otherVariants).toEqual([{ variant: 'blue', devices: 2 }]);
});

test('neither required signatures nor a lower retention changes a stopped result', async () => {
  const app = await newApp();
  const [stopped, running] = [await start(app), await start(app, { name: 'running' })];
  await backdate(stopped.id, at(50), at(45));
  await backdate(running.id, at(50));
  await app.send('a', [sees('plain', at(48)), tap(at(47))]);
  await app.send('b', [sees('arrow', at(48))]);
  await app.send('c', [sees('arrow', at(2))]);
  const before = { arrow: '0/1', plain: '1/1' };
  expect(await countsOf(app, stopped.path)).toEqual(before);

  await app.update({ requireSignatures: true });
  expect(await countsOf(app, stopped.path)).toEqual(before);
  expect(await countsOf(app, running.path)).toEqual({ arrow: '0/2', plain: '0/1' });

  await app.update({ retentionDays: 30 });
  await expect.poll(() => app.exportEvents(), { timeout: 30_000 }).toHaveLength(1);
  await app.update({ requireSignatures: false });
  expect(await countsOf(app, stopped.path)).toEqual(before);
  expect(await countsOf(app, running.path)).toEqual({ arrow: '0/2', plain: '0/1' });
  const final = { stoppedAt: expect.any(String), keptAt: expect.any(String) };
  expect((await app.api('GET', '/experiments')).body.experiments).toMatchObject([final, final]);
});

test('without a kind it is a randomised test, which keeps to its weights, its days and its goal', async () => {
  const app = await newApp();
  const design = { name: 'offer', kind: undefined, arms: ['none', 'asked'], days: 3, goal: 'purchase' };
  const refused = [
    { weights: [1] },
    { weights: [0, 1] },
    { weights: [0.1, 0.9] },
    { days: 91 },
    { days: 3, kind: 'A' },
  ];
  for (const fields of refused)
    expect(await app.api('POST', '/experiments', { ...design, ...fields })).toMatchObject({
      status: 422,
      body: { error: { message: expect.stringMatching(`^${Object.keys(fields)[0]}`) } },
    });
  const { id, path } = await start(app, { ...design, weights: [10, 90] });
  await backdate(id, at(9));

  const enter = (count: number, variant: string, time: string, orders = 0) =>
    app.sendFromBackend(
      Array.from({ length: count }, (_, index) => {
        const userId = `${variant} ${time} ${index}`;
        return [
          identify(time, { userId, traits: { plan: index % 2 ? 'plus' : 'free' } }),
          exposure(time, { userId, variant }),
          ...Array.from({ length: orders * (index % 2) }, () => goal(at(5), { userId })),
          goal(at(5), { userId, name: 'rating' }),
          goal(at(4), { userId }),
        ].slice(0, orders ? undefined : 2);
      }).flat(),
    );
  await enter(30, 'none', at(8));
  for (const time of [at(8), at(8, '13:00:00')]) await enter(135, 'asked', time, 2);
  await enter(5, 'none', at(9, '11:59:59'));
  await enter(4, 'misspelt', at(8));
  await app.settle();
  const result = async (query = '') => (await app.api('GET', path + query)).body;
  expect(await result()).toMatchObject({
    control: 'none',
    unevenSplit: false,
    segmentsChosenAfterwards: false,
    rows: [
      {
        arms: [
          { variant: 'none', users: 30, goals: 0 },
          { variant: 'asked', users: 270, goals: 268 / 270 },
        ],
        winner: 'asked',
      },
    ],
  });
  expect(await result('?by=trait.plan')).toMatchObject({
    segmentsChosenAfterwards: true,
    rows: [
      { 'trait.plan': 'free', arms: [{ users: 15 }, { users: 136, goals: 0 }], winner: null },
      { 'trait.plan': 'plus', arms: [{ users: 15 }, { users: 134, goals: 2 }], winner: null },
    ],
  });

  // Those who are too recent for an outcome already show that the split is off.
  await enter(40, 'none', at(1));
  await app.settle();
  expect(await result()).toMatchObject({ unevenSplit: true, tooRecent: 40 });
});

test('with a goal, a tap is no conversion', async () => {
  const app = await newApp();
  const { id, path } = await start(app, { goal: 'purchase' });
  await backdate(id, at(3));
  await app.send('a', [sees('plain', at(2)), tap(at(1))]);
  await app.send('b', [sees('arrow', at(2)), goal(at(1))]);
  expect(await countsOf(app, path)).toEqual({ arrow: '1/1', plain: '0/1' });
});

test('it says how many more devices it needs, and with them names the winner', async () => {
  const app = await newApp();
  const { id, path } = await start(app);
  await backdate(id, at(3));
  let made = 0;
  /** Two in ten tap on one arm, and five on the other. */
  async function resultWith(tens: number) {
    for (; made < 10 * tens; made++) {
      await Promise.all(
        Object.entries({ plain: 2, arrow: 5 }).map(([arm, tappers]) =>
          app.send(`${arm}-${made}`, [sees(arm, at(2)), ...(made % 10 < tappers ? [tap(at(1))] : [])]),
        ),
      );
    }
    await app.settle();
    return (await app.api('GET', path)).body;
  }
  expect(await resultWith(2)).toMatchObject({ enoughData: false, winner: null, devicesNeeded: null });
  const early = await resultWith(3);
  expect(early).toMatchObject({ enoughData: true, winner: null });
  const tens = Math.ceil((30 + early.devicesNeeded / 2) / 10);
  expect((await resultWith(tens - 2)).winner).toBeNull();
  expect(await resultWith(tens)).toMatchObject({ winner: 'arrow', devicesNeeded: 0 });
});

test('the first stop fixes the end, and a shipped arm reaches phones until it is taken back', async () => {
  const app = await newApp();
  const shipped = async () => (await app.api('GET', '/api/v1/sdk/links', undefined, app.sdkKey)).body.shipped;
  const { path, ...started } = await start(app);
  expect((await app.api('GET', '/experiments')).body.experiments).toEqual([
    { ...started, goal: null, stoppedAt: null, shipped: null },
  ]);
  const { stoppedAt } = (await app.api('PATCH', path, { stop: true })).body;
  expect(stoppedAt >= started.startedAt).toBe(true);
  expect(await shipped()).toEqual({});

  expect((await app.api('PATCH', path, { ship: 'arrow' })).body).toMatchObject({
    stoppedAt,
    shipped: 'arrow',
  });
  expect(await shipped()).toEqual({ layout: 'arrow' });
  expect((await app.api('POST', '/experiments', LAYOUT)).status).toBe(409);
  expect((await app.api('DELETE', path)).status).toBe(409);

  expect((await app.api('PATCH', path, { ship: null })).body).toMatchObject({ stoppedAt, shipped: null });
  expect(await shipped()).toEqual({});
  await start(app);
  expect((await app.api('PATCH', path, { ship: 'plain' })).status).toBe(409);
  expect((await app.api('DELETE', path)).status).toBe(204);
  expect((await app.api('GET', path)).status).toBe(404);
});

test("a bad experiment is refused with its cause, and another app's is not found", async () => {
  const [app, other] = await Promise.all([newApp(), newApp()]);
  const { path } = await start(app);
  for (const [method, where, body, cause] of [
    ['POST', '/experiments', { ...LAYOUT, arms: ['one'] }, 'arms: must be a list of 2 to 30'],
    ['POST', '/experiments', { ...LAYOUT, arms: ['one', ' one'] }, 'arms: names an arm twice'],
    ['POST', '/experiments', { ...LAYOUT, kind: ['A'] }, 'kind:'],
    ['PATCH', path, { stop: false }, 'cannot be started again'],
    ['PATCH', path, { ship: 'third' }, 'ship: must be one of plain, arrow'],
    ['PATCH', path, {}, 'Send {"stop": true}'],
  ] as const) {
    expect(await app.api(method, where, body)).toMatchObject({
      status: 422,
      body: { error: { message: expect.stringContaining(cause) } },
    });
  }
  expect((await other.api('PATCH', path, { stop: true })).status).toBe(404);
  expect((await app.api('GET', '/experiments/1')).status).toBe(404);
  expect((await app.api('GET', path)).body.stoppedAt).toBeNull();
});
