import { cp, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { flutterSteps } from '@/components/flutter-steps';
import { runCommand, tryCommand } from '../support/commands';
import { filesIn } from '../support/guides';
import { guideCode, stepCode } from './snippets';

const APP = '.build/flutter/app';
const STAND_INS = 'test/flutter/stand-ins/dart';
const hasFlutter = (await tryCommand('env', 'command -v flutter')).code === 0;

async function writeApp() {
  await rm(APP, { recursive: true, force: true });
  await cp('test/flutter/dart', `${APP}/test`, { recursive: true });
  await cp('sdk/vectors/calls.json', `${APP}/calls.json`);
  const { imports, blocks } = await guideCode('dart');
  await writeFile(
    `${APP}/test/snippets.dart`,
    `${imports}
    void route(Uri url) {}
    void track(String name, Map<String, String> properties) {}
    ${blocks.join('\n').replace('void main()', 'void guideMain()')}
    Future<void> dashboard() async { ${stepCode('In Dart')} }`,
  );
}

async function runWithFlutter() {
  await writeFile(
    `${APP}/pubspec.yaml`,
    JSON.stringify({
      name: 'app',
      environment: { sdk: '^3.7.0' },
      dependencies: {
        flutter: { sdk: 'flutter' },
        flutter_test: { sdk: 'flutter' },
        home_widget: '0.9.3',
        live_activities: '2.4.9',
        tessera_flutter: { path: resolve('sdk/flutter') },
      },
    }),
  );
  return runCommand(
    'env',
    `(cd sdk/flutter && flutter pub get && dart analyze lib) && cd ${APP} && flutter test`,
  );
}

async function runWithStandIns() {
  // A copy, since the analyser finds a file's packages in the folders above it.
  for (const name of ['lib', 'analysis_options.yaml'])
    await cp(`sdk/flutter/${name}`, `${APP}/plugin/${name}`, { recursive: true });
  const folders = (await readdir(STAND_INS)).map((name) => [name, `${STAND_INS}/${name}`]);
  const packages = [...folders, ['tessera_flutter', `${APP}/plugin/lib`]].map(([name, folder]) => ({
    name,
    rootUri: `${pathToFileURL(folder)}/`,
    languageVersion: '3.7',
  }));
  await mkdir(`${APP}/.dart_tool`);
  await writeFile(`${APP}/.dart_tool/package_config.json`, JSON.stringify({ configVersion: 2, packages }));
  return runCommand(
    'scripts/with-dart',
    `cd ${APP} && dart analyze --fatal-infos . && dart test/plugin_test.dart`,
  );
}

test('the Dart is formatted', async () => {
  const format = 'dart format --output none --set-exit-if-changed --language-version 3.7 --page-width 110';
  expect(await runCommand('scripts/with-dart', `${format} sdk/flutter/lib test/flutter`)).toContain(
    '0 changed',
  );
});

test(`the Dart and the snippets pass ${hasFlutter ? 'with Flutter' : 'against stand-ins'}`, async () => {
  await writeApp();
  expect(await (hasFlutter ? runWithFlutter() : runWithStandIns())).toMatch(/\+[1-9]\d*: All tests passed!/);
});

test('Dart, Kotlin and Swift name the same channels', async () => {
  for (const [ending, folder] of [
    ['.dart', 'lib'],
    ['.kt', 'android/src'],
    ['.swift', 'ios/tessera_flutter/Sources'],
  ]) {
    const files = await filesIn(ending, `sdk/flutter/${folder}`);
    const sources = await Promise.all(files.map((file) => readFile(file, 'utf8')));
    expect(sources.join().match(/(?<=dev\.tessera\/)\w+/g), ending).toEqual(['calls', 'taps', 'events']);
  }
});

test("the dashboard's settings keep their text", () => {
  const [server, key] = ['https://a.example/"\\$x\n', "'</script>\u2028"];
  const { code } = flutterSteps(server, key).find(({ title }) => title.includes('tessera.json'));
  expect(JSON.parse(code)).toMatchObject({ server, key });
});
