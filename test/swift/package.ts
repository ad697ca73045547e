import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, formatDay } from '@/server/platform/time/days';
import { newApp } from '../support';
import { swift } from './run';

const onLinux = test.runIf(process.platform === 'linux');

async function startSilentServer() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test('the unit tests pass', async () => {
  expect(await swift('swift test --skip-build --skip LiveTests')).toMatch(
    /Executed [1-9]\d* tests, with 0 failures/,
  );
});

onLinux('a link that the server issues comes back in its report, and tallies add up', async () => {
  const [app, tallied] = [await newApp(), await newApp()];
  const link = await app.issueLink({ destination: 'myapp://city/*', kind: 'Cities' });
  const output = await swift('swift test --skip-build --filter LiveTests', {
    TEST_SERVER: app.url,
    TEST_SDK_KEY: app.sdkKey,
    TEST_TALLIES_SDK_KEY: tallied.sdkKey,
    TEST_SILENT_SERVER: await startSilentServer(),
  });
  expect(output).toContain('[Tessera] An event was rejected. name: is required');

  const taps = await app.report({
    metrics: 'taps',
    by: ['kind', 'family', 'config.icon', 'signature', 'link'],
  });
  expect(taps.rows).toHaveLength(2);
  expect(taps.rows).toEqual(
    expect.arrayContaining([
      {
        kind: 'Cities',
        family: 'systemMedium',
        'config.icon': '🏠',
        signature: 'valid',
        link: link.id,
        taps: 1,
      },
      { kind: '每日诗词', family: null, 'config.icon': null, signature: 'unsigned', link: null, taps: 1 },
    ]),
  );
  const metrics = [
    'tapDevices',
    'activeDevices',
    'installedDevices',
    'actions',
    'refreshes',
    'goals',
    'activitiesDismissed',
  ];
  const { totals } = await app.report({ metrics, platform: 'ios' });
  expect(totals).toEqual(Object.fromEntries(metrics.map((metric) => [metric, 1])));

  // Three days of two widgets. The server has moved each upload to the present.
  const today = Math.floor(Date.now() / DAY);
  const range = { from: formatDay(today - 2), to: formatDay(today) };
  expect((await tallied.report({ ...range, metrics: 'refreshes' })).totals).toEqual({ refreshes: 3 * 120 });
  expect(await tallied.exportEvents(range)).toHaveLength(3 * 4);
});

test('the sources take no file lock, and the core imports only Foundation', async () => {
  const files = await readdir('sdk/swift/Sources', { recursive: true });
  for (const file of files.filter((name) => name.endsWith('.swift'))) {
    const source = await readFile(`sdk/swift/Sources/${file}`, 'utf8');
    expect(source, file).not.toMatch(
      /\b(flock|lockf|fcntl|NSFileCoordinator|sqlite3\w*|UIApplication\.shared)\b/,
    );
    if (file.startsWith('Core')) expect(source, file).not.toMatch(/^\s*import (?!Foundation)/m);
  }
});

test('the sources are formatted', () =>
  swift('swift format lint --strict --recursive Package.swift sdk/swift'));
