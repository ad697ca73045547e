import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { linkSnippets, setupSteps } from '@/components/snippets';
import { DAY, formatDay } from '@/server/platform/time/days';
import { newApp, runCli } from '../support';
import { expectQuotes, filesIn } from '../support/guides';
import { checkPackage, java } from './java';

const SDK = 'sdk/android';

/** Puts the code that Tessera writes for its users where Maven compiles it. */
async function writeSnippets() {
  const app = await newApp();
  const awkward = { kind: '"${x}\\', surface: 'control', region: '$a', config: { 'a\nb': '🏠' } };
  const link = await app.issueLink({ destination: 'myapp://a', ...awkward });
  // A long list is written in parts.
  for (let row = 0; row < 100; row++) await app.issueLink({ destination: `myapp://${row}`, kind: 'Rows' });
  const generated = await runCli(['links', '--app', app.appId, '--format', 'kotlin']);
  expect(generated.code, generated.stderr).toBe(0);
  const steps = setupSteps(app.url, app.sdkKey).android.slice(1);

  await rm(`${SDK}/target`, { recursive: true, force: true });
  await mkdir(`${SDK}/target/snippets`, { recursive: true });
  await writeFile(`${SDK}/target/snippets/Generated.kt`, generated.stdout);
  await writeFile(
    `${SDK}/target/snippets/Dashboard.kt`,
    `import android.content.*
    import android.os.Bundle
    import android.widget.RemoteViews
    import dev.tessera.*
    import dev.tessera.generated.tesseraLinks

    object R { object id { const val root = 1 } }

    fun Context.steps(context: Context, views: RemoteViews, widgetId: Int, intent: Intent, savedInstanceState: Bundle?) {
      Options().apply { links = tesseraLinks }
      ${[...steps.map(({ code }) => code), linkSnippets(link).kotlin].join('\n')}
    }`,
  );
}

test('the package builds, keeps to ktlint and API 23, and its events come back in reports', async () => {
  const [app, tallied] = [await newApp(), await newApp()];
  const link = await app.issueLink({ destination: 'myapp://city/*', kind: 'Cities' });
  await writeSnippets();
  const output = await checkPackage({
    TEST_SERVER: app.url,
    TEST_SDK_KEY: app.sdkKey,
    TEST_TALLIES_SDK_KEY: tallied.sdkKey,
  });
  expect(output).toMatch(/Tests run: [1-9]\d*, Failures: 0, Errors: 0, Skipped: 0\n/);
  expect(await java(`jar --list --file ${SDK}/target/tessera-android.jar`)).toContain(
    'dev/tessera/Tessera.class',
  );

  // The server has moved each upload to the present.
  const today = Math.floor(Date.now() / DAY);
  const range = { from: formatDay(today - 2), to: formatDay(today) };
  const taps = await app.report({
    ...range,
    metrics: 'taps',
    by: ['kind', 'family', 'config.icon', 'signature', 'link'],
  });
  expect(taps.rows.map(Object.values).sort()).toEqual([
    ['Cities', 'androidMedium', '🏠', 'valid', link.id, 1],
    ['每日诗词', null, null, 'unsigned', null, 1],
  ]);
  const ones = [
    'tapDevices',
    'activeDevices',
    'installedDevices',
    'actions',
    'goals',
    'activitiesDismissed',
    'viewDevices',
  ];
  const { totals } = await app.report({ ...range, metrics: [...ones, 'viewSeconds'], platform: 'android' });
  expect(totals).toEqual({ ...Object.fromEntries(ones.map((metric) => [metric, 1])), viewSeconds: 12.5 });

  expect((await tallied.report({ ...range, metrics: 'refreshes' })).totals).toEqual({ refreshes: 3 * 120 });
  expect(await tallied.exportEvents(range)).toHaveLength(3 * 4);
});

test('the core imports nothing from Android', async () => {
  const files = await filesIn('.kt', `${SDK}/src/main/kotlin/dev/tessera/core`);
  expect(files).not.toEqual([]);
  for (const file of files)
    expect(await readFile(file, 'utf8'), file).not.toMatch(
      /^import (android|dev\.tessera\.(android|Options|Tessera))/m,
    );
});

test('the guide quotes the example', async () => {
  await expectQuotes('android', 'kotlin', await filesIn('.kt', `${SDK}/example`));
  await expectQuotes('android', 'java', await filesIn('.java', `${SDK}/example`));
});
