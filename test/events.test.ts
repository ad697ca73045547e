import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  action,
  activity,
  at,
  goal,
  newApp,
  open,
  refresh,
  runCli,
  sharedServer,
  snapshot,
  tap,
  withSql,
} from './support';

const [MINUTE, DAY, MIB] = [60_000, 86_400_000, 1024 * 1024];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const receipt = (accepted, duplicates = 0) => ({ accepted, duplicates, rejected: [] });
const batch = (extra = {}) => JSON.stringify({ device: { id: 'phone' }, events: [open(at(1))], ...extra });

async function post(app, body, headers = {}) {
  const response = await fetch(`${app.url}/api/v1/events`, {
    method: 'POST',
    headers: { authorization: `Bearer ${app.sdkKey}`, ...headers },
    body,
    duplex: 'half',
  });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

test('every type is stored and counted, and unknown fields are ignored', async () => {
  const app = await newApp();
  const events = [
    tap(at(1)),
    action(at(1)),
    activity(at(1)),
    open(at(1), { colour: 'red' }),
    refresh(at(1)),
    goal(at(1)),
    snapshot(at(1), { widgets: [{ kind: 'Stocks' }] }),
  ];
  expect(await app.send({ id: 'phone', model: 'x' }, events, { sdk: '9' })).toEqual({
    ...receipt(7),
    ignored: ['sdk', 'model', 'colour'],
  });
  const totals = {
    taps: 1,
    actions: 1,
    activitiesStarted: 1,
    activeDevices: 1,
    refreshes: 1,
    goals: 1,
    installedDevices: 1,
  };
  expect((await app.report({ metrics: Object.keys(totals) })).totals).toEqual(totals);
  expect(await app.send('phone', [])).toEqual(receipt(0));
});

test('a bad event is rejected with its cause, and costs no other', async () => {
  const app = await newApp();
  const bad = [
    [null, 'must be an object'],
    [open(at(1), { id: 'abc' }), 'id: must be a UUID'],
    [open(at(1), { type: 'impression' }), 'type: must be one of'],
    [open(undefined), 'at: is required'],
    [open(at(1).slice(0, -1)), 'ambiguous'],
    [open((Date.now() - Date.UTC(2001, 0, 1)) / 1000), "seconds since 2001, which Swift's JSONEncoder"],
    [tap(at(1), {}), '"url", or at least a "kind"'],
    [tap(at(1), { url: ' ' }), '"url", or at least a "kind"'],
    [tap(at(1), { url: 'myapp://'.padEnd(4097, 'x') }), 'url: is longer than 4096'],
    [tap(at(1), { kind: 'a\0' }), 'kind: holds a NUL'],
    [tap(at(1), { kind: 'A', config: { '\uD800': 1 } }), 'surrogate'],
    [tap(at(1), { kind: 'A', family: 2 }), 'not a number'],
    [tap(at(1), { url: `myapp://a?_tsr=~${btoa('{"family":2}')}` }), 'in its context, family'],
    [action(at(1), { name: '' }), 'name: is required'],
    [activity(at(1), { state: 'active' }), 'state: must be one of pending, started'],
    [activity(at(1), { activityId: null }), 'activityId: is required'],
    [goal(at(1), { value: 1e300 }), 'value: must be a number'],
    [snapshot(at(1), { widgets: [{ family: 'small' }] }), 'widgets.0.kind: is required'],
    [snapshot(at(1), { controls: times(201, () => ({ kind: 'A' })) }), 'controls: has more than 200'],
  ];
  expect(
    await app.send(
      'phone',
      bad.flatMap(([event]) => [event, tap(at(1))]),
    ),
  ).toEqual({
    accepted: 19,
    duplicates: 0,
    rejected: bad.map(([event, message], index) => ({
      index: index * 2,
      id: event?.id ?? null,
      code: 'invalid',
      message: expect.stringContaining(message),
    })),
  });
  expect((await app.report({ metrics: 'taps' })).totals).toEqual({ taps: 19 });
});

test('text that SQL arrays and JSON escape is stored as it was sent', async () => {
  const app = await newApp();
  const texts = ['NULL', '{a,b}', '"\\', "'); drop table events; --", '\\u0000', 'a\u2028b\nc'];
  await Promise.all(
    texts.map((text, index) =>
      app.send({ id: text, appVersion: text }, [
        tap(at(1, `12:00:0${index}`), {
          kind: text,
          activityId: text,
          widgetId: text,
          config: { [text]: text, nested: ['\0'] },
        }),
      ]),
    ),
  );
  expect(await app.exportEvents()).toMatchObject(
    texts.map((text) => ({
      deviceId: text,
      appVersion: text,
      kind: text,
      activityId: text,
      widgetId: text,
      config: { [text]: text },
    })),
  );
  for (const text of texts) {
    const filter = { kind: text, [`config.${text}`]: text };
    expect((await app.report({ metrics: 'taps', ...filter })).totals).toEqual({ taps: 1 });
    expect(await app.exportEvents(filter)).toHaveLength(1);
  }
});

test("a goal's value may be text, unless that is ambiguous", async () => {
  const app = await newApp();
  const values = ['9.99', '-1234.567', '0.125', '1.234', '1,234', 'N/A'];
  const { rejected } = await app.send(
    'phone',
    values.map((value, index) => goal(at(9 - index), { value })),
  );
  expect(rejected.map(({ index }) => values[index])).toEqual(['1.234', '1,234', 'N/A']);
  expect((await app.exportEvents()).map(({ value }) => value)).toEqual([9.99, -1234.567, 0.125]);
});

describe("a refresh's count", () => {
  const totalOf = async (app, params = {}) =>
    (await app.report({ metrics: 'refreshes', ...params })).totals.refreshes;

  test('is a whole number from 1 to 10,000, and 1 if absent', async () => {
    const app = await newApp();
    const good = [undefined, null, 1, 59, '60', ' 7 ', 10_000];
    const bad = [0, -1, 1.5, 10_001, 1e21, '1,000', '1.5', 'many', true, [2], {}];
    const { accepted, rejected } = await app.send(
      'phone',
      [...good, ...bad].map((count) => refresh(at(1), { count })),
    );
    expect(accepted).toBe(good.length);
    expect(rejected.map(({ message }) => message)).toEqual(
      bad.map(() => 'count: must be a whole number from 1 to 10000'),
    );
    expect([await totalOf(app), await totalOf(app, { source: 'raw' })]).toEqual([10_129, 10_129]);
  });

  test('is summed for each id once, on refreshes alone, and leaves with its device', async () => {
    const app = await newApp();
    const tally = refresh(at(2), { kind: 'Weather', count: 59 });
    await app.send('kept', [
      tally,
      tap(at(1), { kind: 'Stocks', count: 5 }),
      goal(at(1), { count: 5, value: 9 }),
    ]);
    await app.send(
      'erased',
      times(7, () => refresh(at(1), { kind: 'Stocks', count: 10_000 })),
    );
    expect(await app.send('kept', [{ ...tally, count: 60 }])).toEqual(receipt(0, 1));

    const expectSums = async (sums) => {
      for (const params of [{}, { source: 'raw' }]) {
        const { rows } = await app.report({ metrics: 'refreshes', by: 'kind', ...params });
        expect(Object.fromEntries(rows.map(({ kind, refreshes }) => [kind, refreshes]))).toEqual(sums);
      }
    };
    await expectSums({ Stocks: 70_000, Weather: 59 });
    expect((await app.report({ metrics: 'taps,goals' })).totals).toEqual({ taps: 1, goals: 1 });
    await app.api('DELETE', '/devices/erased');
    await expectSums({ Weather: 59 });
  });

  test('is one event for usage and caps', async () => {
    const app = await newApp();
    await runCli(['cap', '--team', app.teamId, '--events', '3']);
    for (const total of [500, 1000]) {
      expect(await app.send('phone', [refresh(at(1), { count: 500 })])).toEqual(receipt(1));
      expect(await totalOf(app)).toBe(total);
    }
    const [{ used }] = await withSql(
      sharedServer().databaseUrl,
      (sql) => sql`select sum(events)::int as used from usage where app_id = ${app.appId}`,
    );
    expect(used).toBe(2);
  });
});

describe('an id', () => {
  test('that is stored is a duplicate in either case, whatever else differs', async () => {
    const app = await newApp();
    const event = tap(at(1));
    const id = event.id.toUpperCase();
    expect(await app.send('phone', [event, { ...event, id }])).toEqual(receipt(1, 1));
    expect(await app.send('tablet', [open(at(2), { id }), open('never', { id })])).toEqual(receipt(0, 2));
    expect(await app.exportEvents()).toMatchObject([{ id: event.id, type: 'tap', deviceId: 'phone' }]);
    expect(await (await newApp()).send('phone', [event])).toEqual(receipt(1));
  });

  test('that was rejected can be sent again, mended', async () => {
    const app = await newApp();
    const event = open('yesterday');
    expect((await app.send('phone', [event])).rejected).toHaveLength(1);
    expect(await app.send('phone', [{ ...event, at: at(1) }])).toEqual(receipt(1));
  });

  test('in requests that race is accepted once', async () => {
    const app = await newApp();
    const events = times(50, () => tap(at(1)));
    const answers = await Promise.all(
      times(8, (index) => app.send('phone', index % 2 ? events : events.toReversed())),
    );
    expect(answers.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(50);
    expect((await app.report({ metrics: 'taps,tapDevices' })).totals).toEqual({ taps: 50, tapDevices: 1 });
  });
});

describe('a time', () => {
  test('is kept to the millisecond in each spelling', async () => {
    const app = await newApp();
    const instant = at(1, '12:00:00.123');
    const spellings = [
      instant,
      at(1, '17:30:00.123').replace('T', ' ').replace('Z', '+0530'),
      Date.parse(instant),
      Date.parse(instant) / 1000,
    ];
    await app.send(
      'phone',
      spellings.map((time) => open(time)),
    );
    expect((await app.exportEvents()).map((event) => event.at)).toEqual(times(4, () => instant));
  });

  test('shifts with a clock that is more than 5 minutes off', async () => {
    const errorAfter = async (skew) => {
      const app = await newApp();
      const time = Date.parse(at(2));
      await app.send('phone', [open(time + skew)], { sentAt: Date.now() + skew });
      const [stored] = await app.exportEvents();
      return Math.round(Math.abs(Date.parse(stored.at) - time) / MINUTE);
    };
    expect(await Promise.all([4 * MINUTE, 6 * MINUTE, 30 * DAY, -900 * DAY].map(errorAfter))).toEqual([
      4, 0, 0, 0,
    ]);
  });

  test("is read in the phone's digits and calendar, and so is sentAt", async () => {
    const app = await newApp();
    const inThai = (time) =>
      new Date(time)
        .toISOString()
        .replace(/^\d+/, (year) => Number(year) + 543)
        .replace(/\d/g, (digit) => '๐๑๒๓๔๕๖๗๘๙'[digit]);
    const time = Date.parse(at(2));
    await app.send('phone', [open(inThai(time)), open(time)], { sentAt: inThai(Date.now()) });
    expect((await app.exportEvents()).map((event) => Date.parse(event.at))).toEqual([time, time]);
  });

  test('names the locale when it cannot be read, and a request refused for it can be sent again', async () => {
    const app = await newApp();
    const message = expect.stringContaining('locale');
    const events = [
      open('5787-04-11T09:00:00Z'),
      open('1743-04-12T09:00:00Z'),
      open('21 déc. 2026'),
      open(at(1)),
    ];
    expect(await post(app, batch({ events, sentAt: '21 déc. 2026' }))).toMatchObject({
      status: 422,
      body: { error: { field: 'sentAt', message } },
    });
    expect(await app.send('phone', events)).toMatchObject({
      accepted: 1,
      rejected: times(3, () => ({ message })),
    });
  });

  test('is left alone by a sentAt from another age', async () => {
    const app = await newApp();
    for (const sentAt of [0, '5787-04-11T09:00:00Z', '1743-04-12T09:00:00Z'])
      await app.send('phone', [open(at(1))], { sentAt });
    expect((await app.exportEvents()).map((event) => Date.parse(event.at))).toEqual(
      times(3, () => Date.parse(at(1))),
    );
  });

  test('counts from the end of retention until an hour ahead', async () => {
    const app = await newApp();
    const send = (...offsets) =>
      app.send(
        'phone',
        offsets.map((offset) => open(Date.now() + offset)),
      );
    expect(await send(59 * MINUTE, 62 * MINUTE, -399.9 * DAY, -400.1 * DAY)).toMatchObject({
      accepted: 2,
      rejected: [
        { index: 1, code: 'in_future' },
        { index: 3, code: 'too_old' },
      ],
    });
    await app.update({ retentionDays: 7 });
    expect((await send(-6 * DAY, -8 * DAY)).rejected).toMatchObject([
      { index: 1, message: expect.stringContaining('7 days') },
    ]);
  });
});

describe('a body', () => {
  test('is read as gzip, with a byte-order mark, as UTF-16 and under any content type', async () => {
    const app = await newApp();
    for (const [body, headers] of [
      [gzipSync(batch()), { 'content-encoding': 'GZIP' }],
      [gzipSync(batch())],
      [`\uFEFF${batch()}`],
      [Buffer.from(`\uFEFF${batch()}`, 'utf16le')],
      [batch(), { 'content-type': 'application/x-www-form-urlencoded' }],
    ]) {
      expect((await post(app, body, headers)).body).toEqual(receipt(1));
    }
  });

  test('that cannot be read or used is refused with its cause', async () => {
    const app = await newApp();
    for (const [status, message, body, headers] of [
      [400, 'it is empty', ''],
      [400, 'not JSON', batch().slice(0, -1)],
      [400, 'not UTF-8', Buffer.from(batch({ note: 'é' }), 'latin1')],
      [400, 'not whole gzip', gzipSync(batch()).subarray(0, 40)],
      [400, 'Content-Encoding', batch(), { 'content-encoding': 'br' }],
      [422, 'must be a JSON object', '[]'],
      [422, 'device.id: is required', batch({ device: {} })],
      [422, 'device.id: is longer than 128', batch({ device: { id: 'x'.repeat(129) } })],
      [422, 'events: must be a list', batch({ events: undefined })],
      [422, 'sentAt: has no offset', batch({ sentAt: '2026-01-31 09:00:00' })],
      [413, '1000 events', batch({ events: times(1001, () => open(at(1))) })],
      [413, '1 MiB', batch().padEnd(MIB + 1)],
      [413, '1 MiB', new Blob([batch().padEnd(MIB + 1)]).stream()],
      [413, '1 MiB', gzipSync(batch().padEnd(MIB + 1))],
    ]) {
      expect(await post(app, body, headers)).toMatchObject({
        status,
        body: { error: { message: expect.stringContaining(message) } },
      });
    }
    expect(await app.exportEvents()).toEqual([]);
  });

  test('may reach every limit', async () => {
    const app = await newApp();
    const events = [
      tap(at(1), { url: 'myapp://'.padEnd(4096, 'x') }),
      snapshot(at(1), { widgets: times(200, (index) => ({ kind: `K${index}` })) }),
      ...times(998, () => open(at(1))),
    ];
    const body = batch({ device: { id: 'x'.repeat(128) }, events }).padEnd(MIB);
    expect((await post(app, body)).body).toEqual(receipt(1000));
    expect((await post(app, gzipSync(body))).body).toEqual(receipt(0, 1000));
  });
});

test("a device's 121st request in a minute must wait, and no other device", async () => {
  const app = await newApp();
  await Promise.all(times(120, () => app.send('phone', [])));
  const { status, headers } = await post(app, batch());
  expect(status).toBe(429);
  expect(headers.get('retry-after')).toMatch(/^[1-9]\d?$/);
  expect(await app.send('tablet', [open(at(1))])).toEqual(receipt(1));
  expect(await (await newApp()).send('phone', [open(at(1))])).toEqual(receipt(1));
});
