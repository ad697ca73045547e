import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { at, day, newApp, open, tap } from './support';

const linesOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test('a period names a range, and a comparison adds the one before', async () => {
  const app = await newApp();
  await app.send(
    'a',
    [1, 6, 7, 13, 13, 14, 365].map((daysAgo) => tap(at(daysAgo), { kind: 'A' })),
  );
  expect(await app.report({ metrics: 'taps', by: 'kind', period: '7D', compare: 'previous' })).toMatchObject({
    rows: [{ kind: 'A', taps: 2 }],
    meta: { from: day(6), to: day(0) },
    comparison: { rows: [{ kind: 'A', taps: 3 }], totals: { taps: 3 }, meta: { from: day(13), to: day(7) } },
  });
  expect(
    (await app.report({ metrics: 'taps', period: 'yesterday', compare: 'year' })).comparison,
  ).toMatchObject({
    totals: { taps: 1 },
    meta: { from: day(365), to: day(365) },
  });
  expect(await app.report({ metrics: 'taps' })).not.toHaveProperty('comparison');
  expect(await app.exportEvents({ period: '7d' })).toHaveLength(2);
  expect(
    (await app.api('GET', '/report?metrics=taps&by=kind&period=7d&compare=previous&format=csv')).text,
  ).toBe('range,kind,taps\r\ncurrent,A,2\r\ncomparison,A,3\r\n');
});

test('rows are sorted before they are paged, with absent labels last', async () => {
  const app = await newApp();
  const versions = ['4.10', '4.9', '4.9', undefined, '10.0'];
  for (const [index, appVersion] of versions.entries())
    await app.send({ id: `d${index}`, appVersion }, [tap(at(1))]);
  const order = async (params) =>
    (await app.report({ metrics: 'taps', by: 'appVersion', ...params })).rows.map((row) => row.appVersion);
  expect(await order({ sort: 'appVersion' })).toEqual(['4.9', '4.10', '10.0', null]);
  expect(await order({ sort: '-appversion' })).toEqual(['10.0', '4.10', '4.9', null]);
  expect(await order({ sort: '+taps, appVersion' })).toEqual(['4.10', '10.0', null, '4.9']);
  expect(await order({ sort: '-taps,appVersion', limit: 2, offset: 1 })).toEqual(['4.10', '10.0']);
  const { rows } = await app.report({ metrics: 'taps', by: 'day', sort: '-day', limit: 2 });
  expect(rows.map((row) => row.day)).toEqual([day(0), day(1)]);
});

test('options that cannot be followed are refused by name', async () => {
  const app = await newApp();
  for (const [query, field] of [
    ['period=fortnight', 'period'],
    [`period=7d&from=${day(3)}`, 'period'],
    ['compare=yes', 'compare'],
    ['from=1970-01-02&to=1970-01-09&compare=previous', 'compare'],
    ['compare=year&format=csv&limit=5', 'compare'],
    ['sort=kind', 'sort'],
    ['sort=taps,-taps', 'sort'],
  ]) {
    const answer = await app.api('GET', `/report?metrics=taps&${query}`);
    expect(answer, query).toMatchObject({ status: 422, body: { error: { field } } });
  }
});

test('an export ends with its count only when asked to', async () => {
  const app = await newApp();
  expect(await app.exportEvents({ end: true })).toEqual([{ type: 'end', value: 0 }]);
  await app.send('a', [open(at(2)), open(at(1))]);
  expect(await app.exportEvents({ end: true })).toEqual([
    ...(await app.exportEvents()),
    { type: 'end', value: 2 },
  ]);
  const { text } = await app.api('GET', '/events?format=csv&end=true');
  expect(parse(text, { columns: true })).toMatchObject([
    { type: 'open' },
    { type: 'open' },
    { type: 'end', value: '2' },
  ]);
});

test("a device's export holds its real and debug events, and nobody else's", async () => {
  const [app, other] = [await newApp(), await newApp()];
  const real = Array.from({ length: 2100 }, () => open(at(1)));
  const debug = tap(at(2));
  for (let start = 0; start < real.length; start += 700) await app.send('me', real.slice(start, start + 700));
  await app.send({ id: 'me', debug: true }, [debug]);
  await app.send('you', [open(at(1))]);
  await other.send('me', [open(at(1))]);

  const lines = linesOf((await app.api('GET', '/devices/me?end=true')).text);
  expect(lines.pop()).toEqual({ type: 'end', value: 2101 });
  expect(lines.pop()).toMatchObject({ id: debug.id, deviceId: 'me', debug: true });
  expect(lines.map(({ id, debug }) => [id, debug])).toEqual(real.map(({ id }) => [id, false]).sort());
  expect(parse((await app.api('GET', '/devices/you?format=csv')).text, { columns: true })).toMatchObject([
    { deviceId: 'you', debug: 'false' },
  ]);
  expect((await app.api('GET', '/devices/me?period=7d')).status).toBe(422);
  await app.api('DELETE', '/devices/me');
  expect((await app.api('GET', '/devices/me')).status).toBe(404);
});

test('answers say how much of the nearest limit is left, refusals too', async () => {
  const app = await newApp();
  const limitOf = ({ status, headers }) => [
    status,
    ...['limit', 'remaining'].map((name) => headers.get(`ratelimit-${name}`)),
  ];
  expect(limitOf(await app.api('GET', ''))).toEqual([200, '6000', '5999']);
  expect(limitOf(await app.api('GET', '/report'))).toEqual([422, '6000', '5998']);

  const send = () => app.api('POST', '/api/v1/events', { device: { id: 'a' }, events: [] }, app.sdkKey);
  expect(limitOf(await send())).toEqual([200, '120', '119']);
  for (let sent = 1; sent < 120; sent++) await send();
  const refused = await send();
  expect(limitOf(refused)).toEqual([429, '120', '0']);
  expect(refused.headers.get('ratelimit-reset')).toMatch(/^\d+$/);
  expect(refused.headers.get('ratelimit-reset')).toBe(refused.headers.get('retry-after'));
});
