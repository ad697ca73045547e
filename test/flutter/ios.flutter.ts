import { mkdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { appleTarget, swiftFiles } from '../swift/apple-target';
import { swift } from '../swift/run';
import { guideCode, stepCode } from './snippets';

const PACKAGE = 'sdk/flutter/ios/tessera_flutter';
const WORK = '.build/flutter/ios';

async function snippets() {
  const { imports, blocks } = await guideCode('swift');
  const [appDelegate, ...widget] = blocks;
  return `import SwiftUI
    import WidgetKit
    ${imports}
    extension TesseraPlugin: MethodCallDelegate {}
    extension Taps: ApplicationDelegate {}
    @MainActor class AppDelegate {
      ${appDelegate}
      func dashboard(_ engineBridge: FlutterImplicitEngineBridge) { ${stepCode('AppDelegate')} }
    }
    ${[...widget, stepCode('iOS widget')].map((code, index) => `@MainActor struct Widget${index} { ${code} }`).join('\n')}`;
}

test.runIf(process.platform === 'linux')('the Swift and the snippets type-check for iOS 14', async () => {
  const { check } = await appleTarget('iOS');
  const sources = await swiftFiles('test/flutter/stand-ins/swift', `${PACKAGE}/Sources`);
  // `check` builds one module, so the files are joined, without the imports of each other.
  const texts = await Promise.all(sources.map((file) => readFile(file, 'utf8')));
  const code = [...texts, await snippets()].join('\n');
  await mkdir(WORK, { recursive: true });
  await writeFile(
    `${WORK}/App.swift`,
    code.replace(/^\s*import (Flutter|TesseraWidgets|tessera_flutter)$/gm, ''),
  );
  const { output, code: status } = await check([`${WORK}/App.swift`], '-swift-version 5');
  expect(status, output).toBe(0);
});

test('the Swift package finds the SDK through a link, as Flutter makes one', async () => {
  const link = `${WORK}/packages/tessera_flutter`;
  await rm(`${WORK}/packages`, { recursive: true, force: true });
  await mkdir(`${WORK}/packages`, { recursive: true });
  await symlink(resolve(PACKAGE), link);
  const output = await swift(
    `swift package --package-path ${link} --scratch-path ${WORK}/scratch dump-package`,
  );
  expect(JSON.parse(output.slice(output.indexOf('{'))).dependencies[0].fileSystem).toMatchObject([
    { path: resolve('.') },
  ]);
});

test('the Swift is formatted', () =>
  swift('swift format lint --strict --recursive sdk/flutter/ios test/flutter/stand-ins/swift'));
