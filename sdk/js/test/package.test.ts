import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { transform } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { STOCK_URL } from './phone';

const app = mkdtempSync(join(tmpdir(), 'tessera-sdk-'));
const installed = join(app, 'node_modules/tessera-sdk');
const run = (command, ...args) => execFileSync(command, args, { cwd: app, encoding: 'utf8' }).trim();

beforeAll(() => {
  writeFileSync(join(app, 'package.json'), '{}');
  const tarball = run('npm', 'pack', '--silent', join(import.meta.dirname, '..'));
  run('npm', 'install', '--offline', '--no-audit', '--silent', `./${tarball}`);
});
afterAll(() => rmSync(app, { recursive: true }));

test('the packed package installs alone, with its types, and can be imported', () => {
  expect(readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
    'tessera-sdk',
  ]);
  expect(readFileSync(join(installed, 'dist/index.d.ts'), 'utf8')).toContain('createTessera');
  const program = `import { tessera } from 'tessera-sdk';
    console.log(await tessera.link('myapp://stock/AAPL', { kind: 'Stocks' }));`;
  expect(run(process.execPath, '--input-type=module', '--eval', program)).toBe(STOCK_URL);
});

test('it is at most 7 KB, minified and gzipped', async () => {
  const source = readFileSync(join(installed, 'dist/index.js'), 'utf8');
  const { code } = await transform(source, { minify: true, format: 'cjs', target: 'es2019' });
  expect(gzipSync(code).length).toBeLessThanOrEqual(7000);
});
