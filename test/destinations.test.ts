import { expect, test } from 'vitest';
import { at, newApp, open, tap } from './support';

const tapOn = (url: string, ago = 1) => tap(at(ago), { url, kind: 'Stocks' });

async function recordingApp() {
  const app = await newApp();
  expect(await app.update({ recordDestinations: true })).toMatchObject({ recordDestinations: true });
  return app;
}

test('a destination is stored only while the app records them', async () => {
  const app = await newApp();
  await app.send('a', [tapOn('myapp://user/before', 3)]);
  await app.update({ recordDestinations: true });
  await app.send('a', [tapOn('myapp://user/during', 2)]);
  await app.update({ recordDestinations: false });
  await app.send('a', [tapOn('myapp://user/after', 1)]);
  expect((await app.exportEvents()).map(({ destination }) => destination)).toEqual([
    null,
    'myapp://user/during',
    null,
  ]);
});

test('each spelling of a URL has one destination, which also finds it as a filter', async () => {
  const app = await recordingApp();
  const long = `myapp://a/${'x'.repeat(600)}`;
  const spellings = [
    ['MyApp://Stock/%41APL/?token=secret#top', 'myapp://stock/AAPL'],
    ['https://name:password@Example.com/', 'https://example.com'],
    ['myapp://city/Ko%CC%88ln', 'myapp://city/Köln'],
    ['myapp://search/why%3F', 'myapp://search/why?'],
    ['myapp://bytes/%00%FF', 'myapp://bytes/\uFFFD\uFFFD'],
    ['myapp://', 'myapp://'],
    [long, `${long.slice(0, 499)}…`],
  ];
  await app.send(
    'a',
    spellings.map(([url]) => tapOn(url)),
  );
  for (const source of ['auto', 'raw']) {
    for (const [, destination] of spellings) {
      const { rows } = await app.report({ metrics: 'taps', by: 'destination', destination, source });
      expect(rows).toEqual([{ destination, taps: 1 }]);
    }
  }
  expect((await app.report({ metrics: 'taps', destination: 'MYAPP://STOCK/AAPL/' })).totals.taps).toBe(1);
});

test('opens stand beside a split of taps only together with their share', async () => {
  const app = await recordingApp();
  await app.send('a', [tapOn('myapp://a'), ...[1, 2, 3, 4].map((ago) => open(at(ago)))]);
  expect((await app.report({ metrics: 'tapShare,opens', by: 'destination' })).rows).toEqual([
    { destination: 'myapp://a', tapShare: 0.25, opens: 4 },
  ]);
  expect((await app.api('GET', '/report?metrics=taps,opens&by=destination')).status).toBe(422);
});

test('a flood of paths is counted, filtered and listed like any label', async () => {
  const app = await recordingApp();
  for (let batch = 0; batch < 36; batch++) {
    const paths = Array.from(
      { length: 100 },
      (_, index) => `myapp://order/${batch}-${index}/${'x'.repeat(470)}`,
    );
    await app.send(
      { id: `d${batch}`, country: 'DE' },
      paths.map((url) => tapOn(url, 2 + (batch % 9))),
    );
  }
  await app.send('a', [tapOn('myapp://home')]);

  const all = await app.report({ metrics: 'taps,tapDevices', by: 'kind,country,region' });
  expect([all.totals, all.meta.source]).toEqual([{ taps: 3601, tapDevices: 37 }, 'rollups']);
  expect((await app.report({ metrics: 'taps', destination: 'myapp://home' })).totals.taps).toBe(1);
  const { rows, meta } = await app.report({ metrics: 'taps', by: 'destination', limit: 1 });
  expect([rows, meta.totalRows]).toEqual([[{ destination: 'myapp://home', taps: 1 }], 3601]);
});
