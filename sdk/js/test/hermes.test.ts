import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { batchSchema, eventSchema } from '@/server/ingest/schema';
import { results } from './vectors';

const BINARY = {
  'linux x64': 'linux64-bin/hermes',
  'darwin x64': 'osx-bin/hermes',
  'darwin arm64': 'osx-bin/hermes',
}[`${process.platform} ${process.arch}`];

test.skipIf(!BINARY)('under Hermes, the vectors pass and a tap is uploaded', async () => {
  // As Metro would, this lowers the syntax that Hermes lacks.
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, 'hermes-app.ts')],
    bundle: true,
    target: 'es2016',
    write: false,
  });
  const hermes = join(import.meta.dirname, '../../../node_modules/hermes-engine-cli', BINARY);
  const printed = execFileSync(hermes, ['-w', '-'], { input: outputFiles[0].text, encoding: 'utf8' });
  const { vectors, opened, uploads, problems, globals } = JSON.parse(printed);

  expect([globals, problems]).toEqual([[], []]);
  expect(vectors).toEqual(results().map(([name, , expected]) => [name, expected, expected]));
  expect(opened).toEqual({
    destination: 'myapp://city/%E6%9D%B1%E4%BA%AC?id=1',
    labels: { surface: 'widget', config: { icon: '🏠' } },
  });
  const events = uploads.flatMap((upload) => batchSchema.parse(upload).events);
  expect(events.map((event) => eventSchema.parse(event))).toMatchObject([
    { type: 'open' },
    { type: 'snapshot', widgets: [{ kind: 'Weather', widgetId: '7' }] },
    { type: 'tap', url: expect.stringContaining('%AC?_tsr=T~') },
  ]);
});
