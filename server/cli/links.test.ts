import { transform } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { markUrl } from '@/sdk/js/src';
import { CONSTANTS } from '@/server/links/constants';
import { newApp, runCli } from '@/test/support';

const KIND = `=HYPERLINK("x") \\(exit(0)) \${1} '); drop table\n<img>\u202e🏠`;
const CONFIG = JSON.parse('{"__proto__": "a\\"b"}');

let app, plain, awkward;

beforeAll(async () => {
  app = await newApp();
  plain = await app.issueLink({ destination: 'myapp://stock/*', kind: 'Stocks', family: 'small' });
  awkward = await app.issueLink({ destination: 'myapp://a', kind: KIND, config: CONFIG });
  await app.api('DELETE', `/links/${(await app.issueLink({ destination: 'myapp://old', kind: 'Old' })).id}`);
});

test('Swift constants hold the live links, and text stays text', async () => {
  const { stdout } = await runCli(['links', '--app', app.appId, '--format', 'swift']);
  expect(stdout.split('\n').slice(1)).toEqual([
    'import Tessera',
    '',
    'extension Tessera.SignedLink {',
    '    static let generated: [Tessera.SignedLink] = [',
    `        .init(destination: "myapp://stock/*", kind: "Stocks", surface: "widget", region: nil, family: "systemSmall", variant: nil, config: [:], token: "${plain.token}"),`,
    `        .init(destination: "myapp://a", kind: "=HYPERLINK(\\"x\\") \\\\(exit(0)) \${1} '); drop table\\u{a}<img>\\u{202e}🏠", surface: "widget", region: nil, family: nil, variant: nil, config: ["__proto__": "a\\"b"], token: "${awkward.token}"),`,
    '    ]',
    '}',
    '',
  ]);
});

test('Kotlin constants hold the live links, and text stays text', async () => {
  const { stdout } = await runCli(['links', '--app', app.appId, '--format', 'kotlin']);
  expect(stdout.split('\n').slice(1)).toEqual([
    'package dev.tessera.generated',
    '',
    'import dev.tessera.SignedLink',
    '',
    '@JvmField val tesseraLinks: List<SignedLink> = listOf(',
    `    SignedLink(destination = "myapp://stock/*", kind = "Stocks", surface = "widget", region = null, family = "systemSmall", variant = null, config = emptyMap(), token = "${plain.token}"),`,
    `    SignedLink(destination = "myapp://a", kind = "=HYPERLINK(\\"x\\") \\\\(exit(0)) \\\${1} '); drop table\\u000a<img>\\u202e🏠", surface = "widget", region = null, family = null, variant = null, config = mapOf("__proto__" to "a\\"b"), token = "${awkward.token}"),`,
    ')',
    '',
  ]);
});

test('Kotlin splits a long list into methods, and writes an unseen character as UTF-16', () => {
  const code = CONSTANTS.kotlin(Array.from({ length: 201 }, () => ({ ...plain, kind: '\u{e0067}' })));
  expect(code).toContain('= listOf(part1(), part2(), part3()).flatten()');
  const parts = code.split('private fun ').slice(1);
  expect(parts.map((part) => part.split('kind = "\\udb40\\udc67"').length - 1)).toEqual([100, 100, 1]);
});

test('TypeScript constants, fetched from a server, sign a URL in the SDK', async () => {
  const { stdout } = await runCli([
    'links',
    '--url',
    `${app.url}/`,
    '--sdk-key',
    app.sdkKey,
    '--format',
    'ts',
  ]);
  const { code } = await transform(stdout, { loader: 'ts', format: 'iife', globalName: 'generated' });
  const { links } = new Function(`${code}; return generated`)();
  expect(links).toHaveLength(2);
  expect(markUrl('myapp://a', { kind: KIND, config: CONFIG }, links)).toBe(awkward.url);
});

test.each([
  ['no app', () => ['--url', app.url], 'give --app, or both --url and --sdk-key'],
  ['an unknown key', () => ['--url', app.url, '--sdk-key', 'tsr_sdk_unknown'], 'answered 401'],
  ['no scheme', () => ['--url', '127.0.0.1', '--sdk-key', app.sdkKey], 'must start with https://'],
])('%s is an error, and prints no code', async (_, flags, message) => {
  expect(await runCli(['links', '--format', 'ts', ...flags()])).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
