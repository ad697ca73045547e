// The packed glue and SDKs, through the compilers.
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { java } from '../android/java';
import { snippetsOf } from '../support/guides';
import { appleTarget, swiftFiles } from '../swift/apple-target';
import { swift } from '../swift/run';
import { JAVA, kotlinDeclarations, swiftDeclarations } from './declarations';
import { APP, PACKAGE, read, write } from './example';

test("the Swift glue and the guide's Swift type-check for iOS", async () => {
  const { check } = await appleTarget('iOS');
  const [, version] = /swift_version = '(\d)/.exec(read(`${PACKAGE}/ios/TesseraExpo.podspec`));
  const glue = (await swiftFiles(`${PACKAGE}/ios`)).map(read);
  // `check` builds one module, so Expo's declarations are part of it and are not imported.
  const sources = [swiftDeclarations(), ...glue, ...(await snippetsOf('expo', 'swift'))];
  sources.forEach((code, index) =>
    write(`native/${index}.swift`, code.replace('import ExpoModulesCore', '')),
  );
  const files = await swiftFiles(`${APP}/native`);
  expect(await check(files, `-swift-version ${version}`)).toEqual({ output: '', code: 0 });
});

test('the Swift glue is formatted', () => swift('swift format lint --strict --recursive sdk/expo/ios'));

test("the Kotlin glue compiles with the SDK's sources, in the SDK's own Maven build", async () => {
  const sources = 'native/src/main/kotlin';
  for (const folder of ['dist/kotlin', 'android/src/main/kotlin'])
    cpSync(`${PACKAGE}/${folder}`, `${APP}/${sources}`, { recursive: true });
  for (const [name, code] of Object.entries(kotlinDeclarations())) write(`${sources}/${name}`, code);
  for (const name of ['Package', 'ApplicationLifecycleListener', 'ReactActivityLifecycleListener'])
    write(
      `${sources}/expo/modules/core/interfaces/${name}.java`,
      read(`${JAVA}/core/interfaces/${name}.java`),
    );
  // Gradle has neither of these on.
  write(
    'native/pom.xml',
    read('../../sdk/android/pom.xml').replace(/<arg>(-Werror|-Xexplicit-api=strict)<\/arg>/g, ''),
  );

  await java(`mvn -B -ntp -q -f '${APP}/native' process-sources`);
  expect(read('native/target/classes/dev/tessera/expo/TesseraModule.class')).toContain('definition');
});
