import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, formatDay } from '@/server/platform/time/days';
import { newApp, runCli } from '../support';

const onLinux = test.runIf(process.platform === 'linux');

/** Runs a command that needs Swift, which must succeed, and gives its output. */
async function swift(command: string, env = {}) {
  const child = spawn('scripts/with-swift', ['sh', '-c', `${command} 2>&1`], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  expect(code, output.replace(/^Test Case .* (started|passed) .*\n/gm, '')).toBe(0);
  return output;
}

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

onLinux('the guides and the generated constants type-check', async () => {
  const folder = '.build/guides';
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder);

  const app = await newApp();
  await app.issueLink({ destination: 'myapp://a', kind: '"\\(x)', config: { 'a\nb': '🏠' } });
  const generated = await runCli(['links', '--app', app.appId, '--format', 'swift']);
  expect(generated.code, generated.stderr).toBe(0);
  await writeFile(`${folder}/generated.swift`, generated.stdout);

  for (const guide of ['swiftui', 'live-activities', 'app-intents']) {
    const page = await readFile(`docs/guides/${guide}.md`, 'utf8');
    const snippets = [...page.matchAll(/^```swift\n(.*?)^```/gms)].map(([, code]) => code);
    expect(snippets).not.toEqual([]);
    // A snippet is either declarations or statements, and a module has one entry point at most.
    const code = snippets.map((snippet, index) =>
      /^(import|struct|final class) /m.test(snippet)
        ? snippet.replace('@main', '')
        : `@MainActor private func snippet${index}() async throws {\n${snippet}}`,
    );
    await writeFile(`${folder}/${guide}.swift`, ['import Tessera', ...code].join('\n'));
  }
  await swift(
    `swiftc -typecheck -swift-version 6 -warnings-as-errors -I .build/debug/Modules test/swift/App.swift ${folder}/*.swift`,
  );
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
  swift('swift format lint --strict --recursive Package.swift sdk/swift test/swift'));
