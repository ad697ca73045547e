// What Expo's own tools make of the packed module.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { expoSteps } from '@/components/expo-steps';
import { linkSnippets, setupSteps } from '@/components/snippets';
import { filesIn, snippetsOf } from '../support/guides';
import { APP, inApp, PACKAGE, read, write } from './example';

const SERVER = 'https://tessera.example.com/a"b\'c\\$(HOME)${x}<&é';
const KEY = 'tsr_sdk_"\'\\';
const GROUP = 'group.com.example.stocks';

const fromApp = createRequire(`${APP}/`);
const plist = (path: string) => fromApp('@expo/plist').default.parse(read(path));
const [install, entry, firstLink] = expoSteps(SERVER, KEY).map(({ code }) => code);

const { expo } = JSON.parse(readFileSync('test/expo/app/app.json', 'utf8'));

async function prebuild(plugins: unknown[], platform: string) {
  write('app.json', JSON.stringify({ expo: { ...expo, plugins: [JSON.parse(entry), ...plugins] } }));
  await inApp(`rm -rf ios android && expo prebuild --no-install --platform ${platform}`);
}

async function linked(platform: string) {
  const json = await inApp(`expo-modules-autolinking resolve --platform ${platform} --json 2>/dev/null`);
  return JSON.parse(json).modules.find(({ packageName }) => packageName === 'tessera-expo');
}

test('the guide and the Set-up tab install and configure it alike', async () => {
  expect(await snippetsOf('expo', 'sh')).toEqual([`${install}\n`]);
  const [json] = await snippetsOf('expo', 'json');
  const [, same] = expoSteps('https://tessera.example.com', 'tsr_sdk_…');
  expect(JSON.parse(json).expo.plugins).toEqual([JSON.parse(same.code)]);
});

test('the package holds the native SDKs as they are in the repository', async () => {
  const copies = { 'sdk/swift/Sources': 'dist/swift/Sources', 'sdk/android/src/main/kotlin': 'dist/kotlin' };
  for (const [source, copy] of Object.entries(copies)) {
    const files = (await filesIn('', source)).filter((file) => /\.\w+$/.test(file));
    expect(files.length).toBeGreaterThan(20);
    for (const file of files)
      expect(read(file.replace(source, `${PACKAGE}/${copy}`))).toBe(readFileSync(file, 'utf8'));
  }
});

describe('an app with the widget libraries', () => {
  // expo-widgets comes last, since it fails on the receivers of a plugin that is listed after it.
  beforeAll(() => prebuild(expo.plugins, 'all'));

  test('iOS gets the settings as text, with installs under the kinds that links carry', () => {
    const { TesseraSettings } = plist('ios/Stocks/Info.plist');
    expect(TesseraSettings).not.toContain('$');
    expect(JSON.parse(TesseraSettings)).toEqual({
      server: SERVER,
      key: KEY,
      appGroup: GROUP,
      kinds: { Voltra_Widget_news: 'news', Pinned: 'scores' },
    });
  });

  test('those are the kinds that Voltra generates', async () => {
    const sources = (await filesIn('.swift', `${APP}/ios`)).map(read).join('');
    for (const kind of ['Voltra_Widget_news', 'Pinned']) expect(sources).toContain(`"${kind}"`);
  });

  test('Android gets the settings, and each generated provider is reported under its given name', () => {
    const manifest = read('android/app/src/main/AndroidManifest.xml');
    const [, name] = /getString\("(.*?)"\)/.exec(
      read(`${PACKAGE}/android/src/main/kotlin/dev/tessera/expo/Launch.kt`),
    );
    const [, encoded] = new RegExp(`android:name="${name}" android:value="(.*?)"`).exec(manifest);
    const { kinds, ...rest } = JSON.parse(Buffer.from(encoded, 'base64').toString());
    expect(rest).toEqual({ server: SERVER, key: KEY });
    const providers = [...manifest.matchAll(/<receiver android:name="[\w.]*\.(\w+)"/g)];
    expect(providers.map(([, provider]) => kinds[provider] ?? provider).sort()).toEqual([
      'Quotes',
      'Stocks',
      'news',
    ]);
  });

  test('autolinking finds the Android module and its lifecycle listeners', async () => {
    const [{ packages, modules, sourceDir }] = (await linked('android')).projects;
    expect(packages).toEqual(['dev.tessera.expo.TesseraPackage']);
    expect(JSON.stringify(modules)).toContain('"dev.tessera.expo.TesseraModule"');
    const [, sdk] = /srcDir '(.*)'/.exec(read(`${sourceDir}/build.gradle`));
    expect(existsSync(`${sourceDir}/${sdk}/dev/tessera/Tessera.kt`)).toBe(true);
  });
});

// Apart, since @bacons/apple-targets fails on a project that already has another library's widget extension.
describe('an app with a Swift widget', () => {
  let podLine: string;

  beforeAll(async () => {
    [podLine] = await snippetsOf('expo', 'ruby');
    write('targets/quotes/pods.rb', podLine);
    write('targets/quotes/expo-target.config.json', '{ "type": "widget", "entitlements": {} }');
    await prebuild(['@bacons/apple-targets'], 'ios');
  });

  test('the app and a Swift widget share the App Group', async () => {
    const files = await filesIn('.entitlements', `${APP}/ios`, `${APP}/targets`);
    for (const target of ['Stocks', 'quotes']) {
      const file = files.find((name) => name.includes(`/${target}/`));
      expect(plist(file)['com.apple.security.application-groups']).toEqual([GROUP]);
    }
  });

  test("autolinking finds both pods, and a widget's pods.rb names the SDK's by the same path", async () => {
    const { pods, modules, appDelegateSubscribers } = await linked('apple');
    expect(JSON.stringify(modules)).toContain('"TesseraModule"');
    expect(appDelegateSubscribers).toEqual(['TesseraSubscriber']);
    expect(pods.map(({ podName }) => podName)).toEqual(['TesseraExpo', 'Tessera']);
    for (const { podName, podspecDir } of pods)
      expect(read(`${podspecDir}/${podName}.podspec`)).toContain(`spec.name = '${podName}'`);
    // CocoaPods refuses one pod from two paths.
    expect(podLine).toBe(`pod 'Tessera', path: '${relative(`${APP}/ios`, pods[1].podspecDir)}'\n`);
    expect(read('ios/Podfile')).toContain("'pods.rb'");
    expect(read('ios/Stocks.xcodeproj/project.pbxproj')).toMatch(/productName = quotes;/);
  });
});

describe('snippets', () => {
  beforeAll(async () => {
    const link = {
      destination: 'myapp://it\'s/"*',
      kind: "It's",
      surface: 'live_activity',
      family: 'systemSmall',
      region: 'row\n1',
      config: { 'a-b': '\\' },
      variant: 'b',
    };
    const linkCall = linkSnippets(link).ts;
    const snippets = [
      ...(await snippetsOf('expo', 'ts')),
      ...(await snippetsOf('expo', 'tsx')),
      ...(await snippetsOf('react-native', 'ts')),
      firstLink,
      setupSteps(SERVER, KEY)
        .js.slice(1)
        .map(({ code }) => code)
        .join('\n'),
      ...['tessera-sdk', 'tessera-expo'].map(
        (name) => `import { tessera } from '${name}';\nexport const url = ${linkCall};`,
      ),
    ];
    const names = snippets.map(
      (code, index) => /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1] ?? `unnamed-${index}.ts`,
    );
    for (const [index, name] of names.entries()) write(`snippets/${name}`, snippets[index]);
    write('index.ts', names.map((name) => `import './snippets/${name.replace(/\.tsx?$/, '')}';\n`).join(''));
  });

  test("they type-check, as does the module's own source against the real Expo", async () => {
    await inApp(
      'mkdir -p sdk/expo sdk/js && cp -r ../../sdk/expo/src ../../sdk/expo/plugin sdk/expo && cp -r ../../sdk/js/src sdk/js',
    );
    await inApp('node ../../node_modules/typescript/bin/tsc');
  });

  test('Metro bundles them for both systems to Hermes bytecode, which has no top-level await', async () => {
    await inApp('expo export --platform ios --platform android --max-workers 2');
    for (const platform of ['ios', 'android']) {
      const folder = `${APP}/dist/_expo/static/js/${platform}`;
      const bytecode = readFileSync(`${folder}/${readdirSync(folder).find((name) => name.endsWith('.hbc'))}`);
      expect(bytecode.subarray(0, 8).toString('hex')).toBe('c61fbc03c103191f');
      for (const text of ['recordStartToken', 'tessera.optOut']) expect(bytecode.includes(text)).toBe(true);
    }
  });
});

describe('the plugin', () => {
  const options = { server: 'https://tessera.example.com', key: 'tsr_sdk_1' };
  const apply = (given, config = {}) => fromApp('tessera-expo/app.plugin.js')(config, given);
  const groupsOf = (given, config) =>
    apply({ ...options, ...given }, config).ios.entitlements['com.apple.security.application-groups'];

  test.each([
    [undefined, '"server" must be an http or https address. "key" must be'],
    [{ ...options, server: 'tessera.example.com' }, '"server" must be'],
    [{ ...options, key: 'tsr_api_secret' }, '"key" must be the SDK key'],
    [{ ...options, sdkKey: 'a' }, '"sdkKey" is not an option'],
    [{ ...options, pathSegments: '1' }, '"pathSegments" must be'],
    [{ ...options, kinds: ['a'] }, '"kinds" must be'],
  ])('refuses %j', (given, message) => expect(() => apply(given)).toThrow(message));

  test("keeps the app's groups, and takes a library's before making one up", () => {
    const entitlements = { 'com.apple.security.application-groups': ['group.a'] };
    expect(groupsOf({ appGroup: 'group.b' }, { ios: { entitlements } })).toEqual(['group.a', 'group.b']);
    expect(groupsOf({}, { ios: { entitlements, bundleIdentifier: 'b' } })).toEqual(['group.a']);
    const plugins = [['expo-widgets', { groupIdentifier: 'group.c' }]];
    expect(groupsOf({}, { plugins, ios: { bundleIdentifier: 'b' } })).toEqual(['group.c']);
  });

  test('refuses an order in which Swift widgets would miss the group', () => {
    const config = { ios: { bundleIdentifier: 'b' }, plugins: ['@bacons/apple-targets', 'tessera-expo'] };
    expect(() => apply(options, config)).toThrow('List it before @bacons/apple-targets');
  });
});
