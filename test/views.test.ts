import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { at, day, newApp, open, snapshot, view } from './support';

const PIXEL = { id: 'pixel', platform: 'Android' };
const metrics = 'viewSeconds,viewDevices';

test("a view's seconds are above 0 and at most a day, and exports show them as sent", async () => {
  const app = await newApp();
  const good = [0.0004, 12.5, ' 12.5 ', '1.234', 86_400];
  const bad = [undefined, null, 0, -1, 86_400.001, '', '1,234', '12 s', true, [2]];
  const { rejected } = await app.send(
    PIXEL,
    [...good, ...bad].map((seconds, index) => view(at(20 - index), { seconds })),
  );
  expect(rejected.map(({ index }) => index)).toEqual(bad.map((_, index) => good.length + index));
  for (const { message } of rejected) expect(message).toMatch(/^seconds: /);

  expect(await app.exportEvents()).toMatchObject(
    good.map((seconds) => ({ type: 'view', seconds: Number(seconds), value: null, count: null })),
  );
  const rows = parse((await app.api('GET', '/events?format=csv')).text, { columns: true, bom: true });
  expect(rows).toMatchObject(good.map((seconds) => ({ seconds: String(seconds).trim(), value: '' })));
});

test('a view from another platform is rejected by itself, and one from no named platform counts', async () => {
  const app = await newApp();
  expect(await app.send({ id: 'iphone', platform: 'iOS' }, [view(at(1)), open(at(1))])).toMatchObject({
    accepted: 1,
    rejected: [{ index: 0, code: 'invalid', message: expect.stringContaining('only Android') }],
  });
  await app.send({ id: 'unnamed' }, [view(at(1))]);
  expect((await app.report({ metrics })).totals).toEqual({ viewSeconds: 12.5, viewDevices: 1 });
});

test('time on screen is exact on both paths, zero where there is none, and keeps a device live', async () => {
  const app = await newApp();
  await app.send(PIXEL, [snapshot(at(50), { widgets: [{ kind: 'Stocks' }] })]);
  for (const seconds of [0.1, 0.2]) await app.send(PIXEL, [view(at(3), { seconds })]);
  // Together they pass 32 bits of milliseconds.
  const days = Array.from({ length: 60 }, () => view(at(1), { seconds: 86_399.999 }));
  await app.send({ ...PIXEL, id: 'tablet' }, days);

  for (const source of ['auto', 'raw']) {
    const { rows, totals } = await app.report({ metrics, by: 'day', from: day(3), to: day(1), source });
    expect(rows.map(({ viewSeconds }) => viewSeconds)).toEqual([0.3, 0, 5_183_999.94]);
    expect(totals).toEqual({ viewSeconds: 5_184_000.24, viewDevices: 2 });
  }
  expect((await app.report({ metrics: 'installedDevices' })).totals.installedDevices).toBe(1);

  await app.api('DELETE', '/devices/tablet');
  expect((await app.report({ metrics })).totals).toEqual({ viewSeconds: 0.3, viewDevices: 1 });
});
