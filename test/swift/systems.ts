import { writeFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { newApp, runCli } from '../support';
import { expectQuotes } from '../support/guides';
import { appleTarget, swiftFiles } from './apple-target';

const EXAMPLE = 'sdk/swift/Example';
const CLEAN = { output: '', code: 0 };

const targets = new Map();
const targetOf = (name) => targets.get(name) ?? targets.set(name, appleTarget(name)).get(name);

async function checkText(system, code: string) {
  const { folder, check } = await targetOf(system);
  const file = `${folder}/${crypto.randomUUID()}.swift`;
  await writeFile(file, code);
  return check([file]);
}

describe.runIf(process.platform === 'linux').concurrent('for the oldest version of each system', () => {
  test.each(['iOS', 'macOS', 'watchOS'])(
    'the example app and its extension compile on %s',
    async (system) => {
      const { check } = await targetOf(system);
      const app = ['Shared', 'App', ...(system === 'iOS' ? ['UIKit'] : [])].map(
        (name) => `${EXAMPLE}/${name}`,
      );
      expect(await check(await swiftFiles(...app))).toEqual(CLEAN);
      const extension = await swiftFiles(`${EXAMPLE}/Shared`, `${EXAMPLE}/Widgets`);
      expect(await check(extension, '-application-extension')).toEqual(CLEAN);
    },
  );

  test.each(['Mac Catalyst', 'tvOS'])("an app's own calls compile on %s", async (system) => {
    const { check } = await targetOf(system);
    const files = ['App/Account', 'App/Router', 'UIKit/Delegates'].map((name) => `${EXAMPLE}/${name}.swift`);
    expect(await check(files)).toEqual(CLEAN);
  });

  test.each([
    ['iOS', '_ = Activity<A>.activities', "'Activity' is only available in iOS 16.1 or newer"],
    ['iOS', 'if #available(iOS 17, *) { _ = Activity<A>.pushToStartToken }', 'only available in iOS 17.2'],
    ['iOS', '_ = ControlCenter.shared', 'only available in iOS 18.0'],
    ['iOS', '_ = Locale.current.region', 'only available in iOS 16'],
    ['macOS', '_ = WidgetFamily.accessoryInline', 'is unavailable in macOS'],
    ['watchOS', '_ = WidgetFamily.systemSmall', 'is unavailable in watchOS'],
    ['tvOS', '_ = WidgetCenter.shared', 'is unavailable in tvOS'],
  ])('the marks bite on %s: %s', async (system, statement, error) => {
    const attributes =
      '@available(iOS 16.1, *) struct A: ActivityAttributes { typealias ContentState = Int }';
    const code = `import ActivityKit\nimport WidgetKit\n${system === 'iOS' ? attributes : ''}\nfunc f() { ${statement} }`;
    expect((await checkText(system, code)).output).toContain(error);
  });

  test('the generated constants compile', async () => {
    const app = await newApp();
    await app.issueLink({ destination: 'myapp://a', kind: '"\\(x)', config: { 'a\nb': '🏠' } });
    const generated = await runCli(['links', '--app', app.appId, '--format', 'swift']);
    expect(generated.code, generated.stderr).toBe(0);
    const use =
      'func f() { Tessera.configure(server: "", key: "", appGroup: "", links: Tessera.SignedLink.generated) }';
    expect(await checkText('iOS', `${generated.stdout}\n${use}`)).toEqual(CLEAN);
  });
});

test.each(['swiftui', 'live-activities', 'app-intents', 'sdks'])(
  'the guide %s quotes the example',
  async (guide) => expectQuotes(guide, 'swift', await swiftFiles(EXAMPLE)),
);
