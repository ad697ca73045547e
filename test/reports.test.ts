import { describe, expect, test } from 'vitest';
import { action, activity, at, day, goal, newApp, open, queryString, snapshot, tap } from './support';

/** Rows as lists of values, once rollups and raw events have been seen to agree. */
async function table(app, params) {
  const [report, raw] = [await app.report(params), await app.report({ ...params, source: 'raw' })];
  expect([raw.rows, raw.totals]).toEqual([report.rows, report.totals]);
  return report.rows.map(Object.values);
}

/** Each device sends its events one by one and last first, since order must not matter. */
async function appWith(devices, options = {}) {
  const app = await newApp(options);
  await app.update({ retentionDays: 3650 });
  for (const [device, events] of Object.entries(devices)) {
    for (const event of events.toReversed()) expect((await app.send(device, [event])).accepted).toBe(1);
  }
  return app;
}

/** One list of values a day, from so many days ago until yesterday. */
async function daily(app, metrics, since, params = {}) {
  const rows = await table(app, { metrics, by: 'day', from: day(since), to: day(1), ...params });
  return rows.map((row) => row.slice(1));
}

describe('rows', () => {
  test('with a time unit alone every bucket has one, and totals are not their sum', async () => {
    const app = await appWith({ a: [tap(at(3)), tap(at(3)), tap(at(1))], b: [tap(at(1)), tap(at(4))] });
    expect(
      await app.report({ metrics: 'taps,tapDevices', by: 'day', from: day(3), to: day(1) }),
    ).toMatchObject({
      rows: [
        { day: day(3), taps: 2, tapDevices: 1 },
        { day: day(2), taps: 0, tapDevices: 0 },
        { day: day(1), taps: 2, tapDevices: 2 },
      ],
      totals: { taps: 4, tapDevices: 2 },
      meta: { from: day(3), to: day(1), timezone: 'UTC', pendingEvents: 0 },
    });
  });

  test('weeks start on Monday, and a bucket holds only the days in range', async () => {
    const dates = ['2025-11-28', '2025-11-29', '2025-11-30', '2025-12-01', '2025-12-02', '2025-12-03'];
    const app = await appWith({ a: dates.map((date) => tap(`${date}T00:00:00Z`)) });
    const params = { metrics: 'taps,tapDevices', from: '2025-11-29', to: '2025-12-02' };
    expect(await table(app, { ...params, by: 'week' })).toEqual([
      ['2025-11-24', 2, 1],
      ['2025-12-01', 2, 1],
    ]);
    expect(await table(app, { ...params, by: 'month' })).toEqual([
      ['2025-11-01', 2, 1],
      ['2025-12-01', 2, 1],
    ]);
  });

  test('labels split and filter, in any spelling, and an absent one is null', async () => {
    const app = await newApp();
    const small = { kind: 'A', family: 'small' };
    await app.send({ id: 'a', platform: 'iOS', country: 'de' }, [
      tap(at(1), small),
      tap(at(1), small),
      tap(at(1), { kind: 'B' }),
    ]);
    await app.send({ id: 'b', platform: 'android' }, [
      tap(at(1), { kind: 'C' }),
      action(at(1), { kind: 'D' }),
      goal(at(1)),
    ]);

    const taps = (params) => table(app, { metrics: 'taps', ...params });
    expect(await taps({ by: 'kind,family,country' })).toEqual([
      ['A', 'systemSmall', 'DE', 2],
      ['B', null, 'DE', 1],
      ['C', null, null, 1],
    ]);
    expect(await taps({ kind: ['A', 'C'] })).toEqual([[3]]);
    expect(await taps({ kind: ['A', 'C'], platform: 'IOS' })).toEqual([[2]]);
    expect(await taps({ family: 'system_small' })).toEqual([[2]]);
    expect(await taps({ family: '' })).toEqual([[2]]);
    expect(await taps({ kind: 'a', by: 'day,kind' })).toEqual([]);
    expect(await table(app, { metrics: 'actions,actionDevices,goals', by: 'name' })).toEqual([
      ['Refresh', 1, 1, 0],
      ['purchase', 0, 0, 1],
    ]);
  });

  test('labels that look like code are text', async () => {
    const kinds = ["'); drop table events; --", '<img onerror=alert(1)>', '=HYPERLINK("x")'];
    const config = JSON.parse('{"__proto__": "x"}');
    const app = await appWith({ a: kinds.map((kind) => tap(at(1), { kind, config })) });
    const params = {
      metrics: 'taps',
      by: 'kind,config.__proto__,config.constructor',
      kind: kinds,
      'config.__proto__': 'x',
    };
    expect(await table(app, params)).toEqual(kinds.map((kind) => [kind, 'x', null, 1]));
  });

  test('a rate or a median of nothing is null', async () => {
    const metrics = 'taps,adoptionRate,activityTapRate,activityDurationMedian';
    const { rows, totals } = await (await newApp()).report({ metrics });
    expect(rows).toEqual([]);
    expect(Object.values(totals)).toEqual([0, null, null, null]);
  });

  test('past 10,000 they are paged, and CSV holds them all', async () => {
    const app = await newApp();
    await app.send(
      'a',
      Array.from({ length: 101 }, (_, index) => tap(at(1), { kind: `K${index}` })).concat(
        snapshot(at(99), { widgets: Array.from({ length: 102 }, (_, index) => ({ kind: `K${index}` })) }),
        [75, 50, 25].map((daysAgo) => open(at(daysAgo))),
      ),
    );
    const params = { metrics: 'installedDevices,taps', by: 'day,kind', from: day(99), to: day(1) };
    const first = await app.report(params);
    expect(first.meta).toMatchObject({ totalRows: 10_098, hasMore: true, nextOffset: 10_000 });
    const last = await app.report({ ...params, offset: 10_000 });
    expect(last).toMatchObject({
      totals: { installedDevices: 1, taps: 101 },
      meta: { hasMore: false, nextOffset: null },
    });
    expect(new Set([...first.rows, ...last.rows].map((row) => row.day + row.kind)).size).toBe(10_098);

    const { text } = await app.api('GET', `/report?${queryString({ ...params, format: 'csv' })}`);
    expect(text.trim().split('\n')).toHaveLength(10_099);
  });

  test('debug devices appear only when asked for, and then alone', async () => {
    const app = await appWith({ a: [tap(at(1), { kind: 'Real' })] });
    await app.send({ id: 'b', debug: true }, [tap(at(1), { kind: 'Debug' })]);
    await app.send({ id: 'c', debug: 1 }, [tap(at(1), { kind: 'Debug' })]);
    expect(await table(app, { metrics: 'tapDevices', by: 'kind' })).toEqual([['Real', 1]]);
    expect(await table(app, { metrics: 'tapDevices', by: 'kind', debug: true })).toEqual([['Debug', 2]]);
  });
});

test('a question that has no answer is a 422 that says why', async () => {
  const app = await newApp();
  for (const [query, field, message] of [
    ['by=day', 'metrics', 'name at least one'],
    ['metrics=impressions', 'metrics', '"impressions" is unknown'],
    ['metrics=taps&by=day,week', 'by', 'at most one of'],
    ['metrics=adds&by=family', 'by', 'adds cannot be split by family'],
    ['metrics=removals&config.city=x', 'config.city', 'removals cannot be filtered by config.city'],
    ['metrics=installedDevices&by=hour', 'by', 'cannot be split by hour'],
    ['metrics=taps&knd=A', 'knd', 'is no parameter'],
    ['metrics=taps&kind=%00', 'kind', 'NUL'],
    ['metrics=taps&from=01/02/2026', 'from', 'year first'],
    ['metrics=taps&from=2026-02-02&to=2026-02-01', 'from', 'is after to'],
    ['metrics=taps&from=1990-01-01', 'from', 'at most 3660 days'],
    ['metrics=taps&format=xml', 'format', 'json, csv'],
  ]) {
    expect(await app.api('GET', `/report?${query}`)).toMatchObject({
      status: 422,
      body: { error: { field, message: expect.stringContaining(message) } },
    });
  }
});

describe('days', () => {
  test.each([
    ['America/Santiago', '2025-09-07', '2025-09-07T04:00:00Z', 23],
    ['America/Santiago', '2026-04-04', '2026-04-04T03:00:00Z', 25],
    ['Asia/Tehran', '2026-03-21', '2026-03-20T20:30:00Z', 24],
    ['Asia/Calcutta', '2026-06-01', '2026-05-31T18:30:00Z', 24],
  ])('in %s, %s begins at %s and lasts %i hours', async (timezone, date, first, hours) => {
    const [start, end] = [Date.parse(first), Date.parse(first) + hours * 3_600_000];
    const app = await appWith({ a: [start - 1, start, end - 1, end].map((time) => tap(time)) }, { timezone });
    const range = { from: date, to: date };

    expect(await table(app, { metrics: 'taps', by: 'day', ...range })).toEqual([[date, 2]]);
    const byHour = await table(app, { metrics: 'taps', by: 'hour', ...range });
    expect(byHour.map(([, taps]) => taps)).toEqual([1, ...Array(hours - 2).fill(0), 1]);
    expect((await app.exportEvents(range)).map((event) => Date.parse(event.at))).toEqual([start, end - 1]);
  });

  test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago'])('today is the day in %s', async (timezone) => {
    const now = new Date();
    const app = await appWith({ a: [tap(now.getTime())] }, { timezone });
    const localDate = (time) => time.toLocaleDateString('sv', { timeZone: timezone });
    const { rows, meta } = await app.report({ metrics: 'taps', by: 'day,kind' });
    expect(rows).toEqual([{ day: localDate(now), kind: 'Stocks', taps: 1 }]);
    expect([localDate(now), localDate(new Date())]).toContain(meta.to);
    expect(await app.exportEvents()).toHaveLength(1);
  });

  test('a new time zone moves what is already counted', async () => {
    const app = await appWith({ a: [tap(at(2, '23:00:00'))] });
    expect(await daily(app, 'taps', 2)).toEqual([[1], [0]]);
    await app.update({ timezone: 'Asia/Tokyo' });
    expect(await daily(app, 'taps', 2)).toEqual([[0], [1]]);
  });
});

describe('installs', () => {
  const CHANGES = 'installedDevices,adds,removals';
  const widgets = (time, ...kinds) => snapshot(time, { widgets: kinds.map((kind) => ({ kind })) });

  test('doubling, configuring, reordering and resizing are no change', async () => {
    const small = { kind: 'A', family: 'small' };
    const [x, y] = ['x', 'y'].map((city) => ({ ...small, config: { city } }));
    const lists = [[small], [small, small], [x, y], [y, x], [{ kind: 'A', family: 'large' }]];
    const app = await appWith({ a: lists.map((list, index) => snapshot(at(5 - index), { widgets: list })) });
    expect(await daily(app, CHANGES, 5)).toEqual(Array(5).fill([1, 0, 0]));
    expect(await daily(app, 'installedDevices', 5, { 'config.city': 'y' })).toEqual([
      [0],
      [0],
      [1],
      [1],
      [0],
    ]);
  });

  test('the first list is a baseline, and changes are dated by the later list', async () => {
    const app = await appWith({ a: [widgets(at(5), 'A'), widgets(at(3), 'B', 'C'), widgets(at(1))] });
    expect(await daily(app, CHANGES, 6)).toEqual([
      [0, 0, 0],
      [1, 0, 0],
      [1, 0, 0],
      [1, 2, 1],
      [1, 0, 0],
      [0, 0, 2],
    ]);
  });

  test('an absent list was not read, and controls have their own baseline', async () => {
    const app = await appWith({
      a: [
        widgets(at(3), 'A'),
        snapshot(at(2), { controls: [{ kind: 'C' }] }),
        snapshot(at(1), { controls: [] }),
      ],
    });
    expect(await daily(app, CHANGES, 3, { surface: 'widget' })).toEqual([
      [1, 0, 0],
      [1, 0, 0],
      [1, 0, 0],
    ]);
    expect(await daily(app, CHANGES, 3, { surface: 'control' })).toEqual([
      [0, 0, 0],
      [1, 0, 0],
      [0, 0, 1],
    ]);
  });

  test.each([
    [
      '00:05:00',
      [
        [1, 0, 0],
        [1, 0, 0],
      ],
    ],
    [
      '00:05:01',
      [
        [0, 0, 1],
        [1, 1, 0],
      ],
    ],
  ])('an empty list at 23:55, with the next at %s', async (next, days) => {
    const app = await appWith({
      a: [widgets(at(3), 'A'), widgets(at(2, '23:55:00')), widgets(at(1, next), 'A')],
    });
    expect(await daily(app, CHANGES, 2)).toEqual(days);
  });

  test('lists of the same instant go by id', async () => {
    const list = (digit, kind) => ({
      ...widgets(at(1), kind),
      id: `${digit}0000000-0000-4000-8000-000000000000`,
    });
    const app = await appWith({ a: [list('a', 'First'), list('B', 'Last')] });
    expect(await table(app, { metrics: CHANGES, by: 'kind' })).toEqual([
      ['Last', 1, 1, 0],
      ['First', 0, 0, 1],
    ]);
  });

  test('a device silent for 30 days drops out without a removal, and any event brings it back', async () => {
    const app = await appWith({ a: [widgets(at(32), 'A'), goal(at(1))] });
    expect(await daily(app, `reportingDevices,${CHANGES}`, 3)).toEqual([
      [1, 1, 0, 0],
      [0, 0, 0, 0],
      [1, 1, 0, 0],
    ]);
  });

  test('a list keeps the device labels that it was sent with', async () => {
    const app = await newApp();
    await app.send({ id: 'a', appVersion: '1.0' }, [widgets(at(3), 'A')]);
    await app.send({ id: 'a', appVersion: '2.0' }, [open(at(2)), widgets(at(1), 'A')]);
    const params = { metrics: 'installedDevices', by: 'day,appVersion', from: day(2), to: day(1) };
    expect(await table(app, params)).toEqual([
      [day(2), '1.0', 1],
      [day(1), '2.0', 1],
    ]);
  });

  test('adoption is among the devices that sent a list', async () => {
    const app = await appWith({
      a: [widgets(at(1), 'A', 'B')],
      b: [widgets(at(1), 'A')],
      c: [widgets(at(1))],
      d: [snapshot(at(1), { controls: [] })],
      e: [open(at(1)), snapshot(at(1))],
    });
    expect(await table(app, { metrics: 'installedDevices,reportingDevices,adoptionRate' })).toEqual([
      [2, 4, 0.5],
    ]);
    expect(await table(app, { metrics: 'adoptionRate', by: 'kind' })).toEqual([
      ['A', 0.5],
      ['B', 0.25],
    ]);
  });
});

describe('activities', () => {
  const state = (name, time, activityId = 'a1') => activity(time, { state: name, activityId });
  const tapOn = (time, fields = {}) =>
    tap(time, { kind: 'Delivery', surface: 'live_activity', activityId: 'a1', ...fields });

  test('each starts once a device, at its earliest event of any type but pending', async () => {
    const app = await appWith({
      a: [
        state('pending', at(3)),
        state('updated', at(2)),
        state('started', at(1)),
        state('pending', at(1), 'a2'),
      ],
      b: [tapOn(at(3)), state('ended', at(1))],
      c: [action(at(1), { kind: 'Delivery', activityId: 'a1' })],
    });
    expect(await daily(app, 'activitiesStarted', 3)).toEqual([[1], [1], [1]]);
  });

  test('one is tapped once however often, on the day of its start, and only by a counted tap', async () => {
    const app = await appWith({
      a: [state('started', at(2)), tapOn(at(1)), tapOn(at(1))],
      b: [state('started', at(2)), tapOn(at(1), { url: 'myapp://a?_tsr=damaged' })],
    });
    expect(await daily(app, 'activitiesTapped,activityTapRate', 2)).toEqual([
      [1, 0.5],
      [0, null],
    ]);
    await app.update({ requireSignatures: true });
    expect(await daily(app, 'activitiesTapped,activityTapRate', 2)).toEqual([
      [0, 0],
      [0, null],
    ]);
  });

  test('dismissed means before any end; the duration is a lower median, capped at 8 hours', async () => {
    const app = await appWith({
      a: [state('started', at(2)), state('dismissed', at(2, '12:01:00')), state('ended', at(2, '12:09:00'))],
      b: [state('started', at(2)), state('ended', at(2, '12:05:00')), state('dismissed', at(2, '12:30:00'))],
      c: [state('started', at(2)), state('stale', at(2, '13:00:00'))],
      d: [state('started', at(1, '01:00:00')), state('ended', at(1, '23:00:00'))],
    });
    const metrics = 'activitiesStarted,activitiesDismissed,activityDurationMedian';
    expect(await daily(app, metrics, 2)).toEqual([
      [3, 1, 60],
      [1, 0, 28_800],
    ]);
    expect(await table(app, { metrics })).toEqual([[4, 1, 300]]);
  });
});
