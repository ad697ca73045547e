import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import {
  type AppClient,
  at,
  day,
  goal,
  newApp,
  open,
  type Params,
  queryString,
  refresh,
  runCli,
  snapshot,
  tap,
} from './support';

const HOUR = 3_600_000;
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

test('experiments and goals agree with a plain count, in any order, after an erasure and a rebuild', async () => {
  const [app, random] = [await newApp(), new Random(7)];
  const pick = <T>(...options: T[]) => options[Math.floor(random.between(0, options.length))];
  const links = new Map<string, string>();
  for (const kind of ['A', 'B'])
    links.set(kind, (await app.issueLink({ destination: 'myapp://a', kind })).url);

  const events = Array.from({ length: 900 }, () => {
    // Whole hours of a few days, so that ties and the window's edge are common.
    const time = Date.parse(at(9, '00:00:00')) + HOUR * Math.floor(random.between(0, 96));
    const [kind, signed] = [pick('A', 'A', 'B'), pick(true, false)];
    const event = pick(
      refresh(time, { kind, variant: pick('x', 'y', undefined) }),
      tap(time, { kind, region: pick('top', undefined), url: signed ? links.get(kind) : undefined }),
      goal(time, { name: pick('buy', 'save'), value: pick(0.1, 2.5, undefined) }),
    );
    return { ...event, signed, device: `d${Math.floor(random.between(0, 90))}` };
  });
  for (let round = 0; round < 3; round++) {
    const part = events.slice(300 * round, 300 * round + 300);
    await Promise.all(
      [...new Set(part.map(({ device }) => device))].map((id) =>
        app.send(
          id,
          part.filter(({ device }) => device === id),
        ),
      ),
    );
    await app.settle();
  }
  await app.api('DELETE', '/devices/d3');
  const ordered = events
    .filter(({ device }) => device !== 'd3')
    .sort((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1));
  const lives = [...new Set(ordered.map(({ device }) => device))].map((id) =>
    ordered.filter(({ device }) => device === id),
  );

  async function check(requireSignatures: boolean) {
    await app.update({ requireSignatures });
    const isTap = (event) => event.type === 'tap' && (event.signed || !requireSignatures);
    for (const goal of [undefined, 'buy']) {
      const arms = ['x', 'y'].map((variant) => ({ variant, exposed: 0, converted: 0 }));
      for (const life of lives) {
        const first = life.findIndex(
          ({ type, kind, variant }) => type === 'refresh' && kind === 'A' && variant,
        );
        const arm = arms.find(({ variant }) => variant === life[first]?.variant);
        if (!arm) continue;
        arm.exposed++;
        arm.converted += Number(
          life
            .slice(first)
            .some((event) => (goal ? event.name === goal : isTap(event) && event.kind === 'A')),
        );
      }
      expect((await insight(app, 'experiment', { kind: 'A', goal })).body.variants).toMatchObject(arms);
    }
    for (const window of [undefined, 3]) {
      const sums = new Map<string, number[]>();
      for (const life of lives) {
        life.forEach((event, index) => {
          const last = life.slice(0, index).findLast(isTap);
          if (event.type !== 'goal' || !last || event.at - last.at > (window ?? 24) * HOUR) return;
          const [count, tenths] = sums.get(`${last.kind} ${last.region ?? null}`) ?? [0, 0];
          sums.set(`${last.kind} ${last.region ?? null}`, [count + 1, tenths + 10 * (event.value ?? 0)]);
        });
      }
      const { rows, all } = (await insight(app, 'goals', { window })).body;
      expect(
        new Map(
          rows.map(({ kind, region, goals, value }) => [
            `${kind} ${region}`,
            [goals, Math.round(10 * value)],
          ]),
        ),
      ).toEqual(sums);
      expect([sums.size, all.goals]).toEqual([4, ordered.filter(({ type }) => type === 'goal').length]);
    }
  }
  await check(false);
  await check(true);
  await runCli(['rebuild', '--app', app.appId]);
  await check(false);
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
  ] as const) {
    expect(await insight(app, name, params)).toMatchObject({ status: 422, body: { error: { field } } });
  }
});
