import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { java } from '../android/java';
import { guideCode, stepCode } from './snippets';

const PROJECT = 'test/flutter/android';

test('the Kotlin and the snippets build, keep to ktlint, and count each tap once', async () => {
  const { imports, blocks } = await guideCode('kotlin');
  await rm(`${PROJECT}/target`, { recursive: true, force: true });
  await mkdir(`${PROJECT}/target`);
  await writeFile(
    `${PROJECT}/target/Snippets.kt`,
    `${imports}
    object R { object id { const val root = 1 } }
    fun draw(context: android.content.Context, views: android.widget.RemoteViews, widgetId: Int) {
      ${[...blocks, stepCode('Android')].map((block) => `run { ${block} }`).join('\n')}
    }`,
  );
  expect(await java(`mvn -B -ntp -f ${PROJECT} test ktlint:check`)).toMatch(
    /Tests run: [1-9]\d*, Failures: 0, Errors: 0, Skipped: 0\n/,
  );
});

test("Gradle's path leads to the SDK", async () => {
  const [, path] = /canonicalFile, '(.*?)'/.exec(await readFile('sdk/flutter/android/build.gradle', 'utf8'));
  expect(existsSync(`sdk/flutter/android/${path}/dev/tessera/Tessera.kt`)).toBe(true);
});
