import { expect, test } from 'vitest';
import { at, newApp, snapshot, tap } from '@/test/support';

test('what was counted and taken back leaves no row, not even beside a denominator', async () => {
  const app = await newApp();
  await app.send('kept', [snapshot(at(2), { widgets: [{ kind: 'Weather' }] })]);
  await app.send('erased', [tap(at(1), { kind: 'Stocks' })]);
  await app.settle();
  await app.api('DELETE', '/devices/erased');

  const { rows } = await app.report({ metrics: 'installedDevices,reportingDevices,taps', by: 'kind' });
  expect(rows).toEqual([{ kind: 'Weather', installedDevices: 1, reportingDevices: 1, taps: 0 }]);
});

test('a row of zeros is kept only in a report by time alone', async () => {
  const app = await newApp();
  expect((await app.report({ metrics: 'taps', by: 'day' })).rows).toHaveLength(30);
  expect(await app.report({ metrics: 'taps' })).toMatchObject({ rows: [], totals: { taps: 0 } });
});
