// What a team keeps in the dashboard: views of Explore, and screenshots under tap maps.
import { encode } from 'fast-png';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newApp } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

let dashboard: Dashboard;
beforeAll(async () => void (dashboard = await openDashboard()));
afterAll(() => dashboard.close());

async function owner() {
  const { appId, teamId } = await newApp();
  const { call } = await dashboard.person({ teamId });
  return (path: string, input = {}) => call(`reports.${path}`, { appId, ...input });
}

const png = (width: number, height: number) =>
  Buffer.from(encode({ width, height, channels: 1, data: new Uint8Array(width * height) }));

test('a view is replaced by its name, and belongs to one app', async () => {
  const [call, other] = [await owner(), await owner()];
  await call('saveView', { name: 'Weekly', query: 'metrics=taps' });
  await call('saveView', { name: ' Weekly ', query: 'metrics=opens' });
  await call('saveView', { name: 'Countries', query: 'by=country' });
  await call('saveView', { page: 'funnel', name: 'Orders', query: 'days=3' });
  await call('deleteView', { page: 'funnel', name: 'Weekly' });
  await other('deleteView', { name: 'Weekly' });
  expect((await call('views')).data).toEqual([
    { page: 'explore', name: 'Countries', query: 'by=country' },
    { page: 'funnel', name: 'Orders', query: 'days=3' },
    { page: 'explore', name: 'Weekly', query: 'metrics=opens' },
  ]);
  expect((await other('views')).data).toEqual([]);
  expect((await call('saveView', { name: 'Long', query: 'a'.repeat(8001) })).message).toContain('8000');
});

test('a screenshot is kept for its kind and family, with the type that its content has', async () => {
  const call = await owner();
  const [key, image] = [{ kind: 'Stocks', family: 'systemMedium' }, png(40, 20).toString('base64')];
  await call('saveTapMapImage', { ...key, image });
  expect((await call('tapMapImage', key)).data).toEqual({
    url: `data:image/png;base64,${image}`,
    width: 40,
    height: 20,
  });
  expect((await call('tapMapImage', { ...key, family: null })).data).toBeNull();
  await call('saveTapMapImage', { ...key, image: null });
  expect((await call('tapMapImage', key)).data).toBeNull();
});

test('a file that is no whole PNG or JPEG of a fair size is refused, and the old one stays', async () => {
  const call = await owner();
  const key = { kind: 'Stocks', family: null };
  await call('saveTapMapImage', { ...key, image: png(8, 8).toString('base64') });
  for (const [bytes, cause] of [
    [
      Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script/></svg>'),
      'PNG or JPEG',
    ],
    [Buffer.alloc(0), 'PNG or JPEG'],
    [Buffer.concat([Buffer.from('ffd8ff', 'hex'), Buffer.from('<html>')]), 'damaged'],
    [png(8, 8).subarray(0, -20), 'cut short'],
    [png(4097, 1), '4096 pixels'],
    [Buffer.concat([png(8, 8), Buffer.alloc(700_000)]), '700 kB'],
  ] as const) {
    expect((await call('saveTapMapImage', { ...key, image: bytes.toString('base64') })).message).toContain(
      cause,
    );
  }
  expect((await call('tapMapImage', key)).data.width).toBe(8);
});
