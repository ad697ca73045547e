import { appendFileSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { afterAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { describeApi } from '@/server/api/openapi/document';
import { ROUTES } from '@/server/api/rest';
import { migrationsFolder } from '@/server/platform/paths';
import { environment } from '@/server/platform/settings';
import { readJson } from './files';
import { recordSnapshot, SNAPSHOTS, SURFACES } from './surfaces';
import { apiSurface } from './surfaces/api';
import { cliSurface } from './surfaces/cli';
import { jsSdkSurface } from './surfaces/js-sdk';
import { kotlinSdkSurface } from './surfaces/kotlin-sdk';
import { migrationsSurface } from './surfaces/migrations';
import { settingsSurface } from './surfaces/settings';
import { breaks } from './surfaces/surface';
import { swiftSdkSurface } from './surfaces/swift-sdk';

const folder = mkdtempSync(join(tmpdir(), 'tessera-surfaces-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(Object.keys(SURFACES))('%s: all that was recorded is still there', (name) => {
  const recorded = readJson(join(SNAPSHOTS, `${name}.json`));
  expect(recorded).not.toEqual({});
  expect(breaks(recorded, SURFACES[name]()), 'See docs/contributing/compatibility.md').toEqual([]);
});

test('recording takes an addition and refuses a removal', () => {
  const file = join(folder, 'snapshot.json');
  recordSnapshot(file, { a: {} });
  recordSnapshot(file, { a: {}, b: {} });
  expect(() => recordSnapshot(file, { b: {} })).toThrow('a: is gone');
  expect(readJson(file)).toEqual({ a: {}, b: {} });
});

describe('the comparison', () => {
  const document = JSON.stringify(describeApi(ROUTES, 'https://tessera.example.com'));
  function apiBreaks(change) {
    const changed = JSON.parse(document);
    const { Event, TapEvent, Receipt, Error } = changed.components.schemas;
    const send = changed.paths['/api/v1/events'].post;
    const report = changed.paths['/api/v1/apps/{appId}/report'].get;
    const parameter = (name) => report.parameters.find((each) => each.name === name);
    const body = send.requestBody.content['application/json'].schema;
    change({ paths: changed.paths, Event, TapEvent, Receipt, Error, report, parameter, body });
    return breaks(apiSurface(JSON.parse(document)), apiSurface(changed));
  }

  test.each([
    ['checkHealth: is gone', ({ paths }) => delete paths['/api/health']],
    ['getReport ?sort: is gone', ({ parameter }) => (parameter('sort').name = 'order')],
    ['getReport: now requires from', ({ parameter }) => (parameter('from').required = true)],
    ['getReport: now requires admin', ({ report }) => report.security[0].apiKey.push('admin')],
    ['getReport ?metrics[]: lost "taps"', ({ parameter }) => parameter('metrics').schema.items.enum.shift()],
    ['getReport ?kind[]: lost string', ({ parameter }) => (parameter('kind').schema.items.enum = ['a'])],
    [
      'getReport ?format: lost default "json"',
      ({ parameter }) => (parameter('format').schema.default = 'csv'),
    ],
    ['getReport 200: lost text/csv', ({ report }) => delete report.responses[200].content['text/csv']],
    ['sendEvents body.sentAt: is gone', ({ body }) => delete body.properties.sentAt],
    ['sendEvents body: now requires sentAt', ({ body }) => body.required.push('sentAt')],
    ['sendEvents body.events: now has maxItems 999', ({ body }) => (body.properties.events.maxItems = 999)],
    ['Event input(tap): is gone', ({ Event }) => Event.oneOf.shift()],
    ['Event input(tap).at: lost number', ({ TapEvent }) => (TapEvent.properties.at.type = 'string')],
    ['Receipt output.accepted: is gone', ({ Receipt }) => delete Receipt.properties.accepted],
    ['Receipt output: lost always has accepted', ({ Receipt }) => Receipt.required.shift()],
    [
      'Receipt output.accepted: now may be null',
      ({ Receipt }) => (Receipt.properties.accepted.type = ['integer', 'null']),
    ],
    [
      'Error output.error.code: lost "invalid"',
      ({ Error }) => (Error.properties.error.properties.code.enum = ['other']),
    ],
  ])('of the API says %s', (message, change) => expect(apiBreaks(change)).toContain(message));

  test('of the API allows additions and looser limits', () => {
    const broken = apiBreaks(({ paths, Receipt, Error, report, parameter, body }) => {
      paths['/api/v1/new'] = { get: { ...report, operationId: 'getNew' } };
      parameter('metrics').schema.items.enum.push('new');
      parameter('metrics').required = false;
      body.properties.extra = { type: 'object', properties: { a: { type: 'string' } }, required: ['a'] };
      body.properties.events.maxItems++;
      Receipt.properties.extra = { type: 'string' };
      Receipt.required.push('extra');
      Error.properties.error.properties.code.enum.push('new');
    });
    expect(broken).toEqual([]);
  });

  test('of the CLI names a lost command, flag or choice, and a new requirement', () => {
    const cli = (build) => cliSurface(new Command('t').addCommand(build(new Command('links'))));
    const format = (...choices) => new Option('--format <name>').choices(choices);
    const before = cli((links) => links.option('--json').addOption(format('swift', 'ts')));
    const wider = cli((links) =>
      links
        .option('-j, --json')
        .option('--new')
        .addOption(format('swift', 'ts', 'c')),
    );
    const narrower = cli((links) =>
      links.argument('<file>').requiredOption('--app <id>').addOption(format('ts')),
    );
    expect(breaks(before, wider)).toEqual([]);
    expect(breaks(before, narrower)).toEqual([
      't links: now requires --app',
      't links: now requires argument 1',
      't links --json: is gone',
      't links --format: lost swift',
    ]);
    expect(breaks(before, cliSurface(new Command('t')))).toContain('t links: is gone');
  });

  test('of settings names a lost variable, choice or default, and a new requirement', () => {
    const after = (changed) => breaks(settingsSurface(environment), settingsSurface(changed));
    expect(after(environment.extend({ NEW: z.string().optional() }))).toEqual([]);
    expect(after(environment.omit({ SMTP_URL: true }))).toEqual(['SMTP_URL: is gone']);
    expect(after(environment.extend({ NEW: z.string() }))).toEqual(['environment: now requires NEW']);
    expect(after(environment.extend({ TESSERA_SIGNUP: z.enum(['open']).default('open') }))).toEqual([
      'TESSERA_SIGNUP: lost default "invite"',
      'TESSERA_SIGNUP: lost "invite"',
    ]);
  });

  test('of the TypeScript SDK tells inputs from outputs', () => {
    const sdk = (source) => {
      writeFileSync(join(folder, 'sdk.ts'), source);
      return jsSdkSurface(join(folder, 'sdk.ts'));
    };
    const before = sdk(`export type Hook = 'launch' | 'event';
      export declare const sdk: { tap(labels: { kind?: string }, hook?: Hook): Promise<string>; reset(): void };`);
    const wider = sdk(`export type Hook = 'launch' | 'event' | 'new';
      export declare const sdk: {
        tap(labels: { kind?: string; more?: 1 }, hook?: Hook, more?: 1): Promise<string>; reset(): void; more(): void;
      };`);
    const narrower = sdk(
      `export declare const sdk: { tap(labels: { kind: string }, hook?: 'event'): Promise<string | null> };`,
    );
    expect(breaks(before, wider)).toEqual([]);
    expect(breaks(before, narrower)).toEqual(
      expect.arrayContaining([
        'type Hook: is gone',
        'sdk.reset: is gone',
        'sdk.tap(1): now requires kind',
        'sdk.tap(2): lost "launch"',
        'sdk.tap()<Promise>: now may be null',
      ]),
    );
  });

  const swift = `
extension Tessera {
  public enum Place: Sendable {
    case home, lock
  }
  public var kind: String?
  public static func tap(
    _ url: URL, region: String? = nil, config: [String: String] = [:]
  ) -> Bool { true }
}`;
  const swiftBreaks = (from, to) =>
    breaks(swiftSdkSurface([swift], '.iOS(.v14)'), swiftSdkSurface([swift.replace(from, to)], '.iOS(.v14)'));

  test('of the Kotlin SDK names what a caller in Kotlin or Java would miss', () => {
    const source = `public object Sdk {
      @JvmStatic
      public fun tap(url: String, config: Map<String, String> = emptyMap()): Boolean = true
    }`;
    const after = (from, to) =>
      breaks(kotlinSdkSurface([source]), kotlinSdkSurface([source.replace(from, to)]));
    expect(after('emptyMap()', 'emptyMap(), more: Int = 0')).toEqual([]);
    expect(after('url:', 'link:')).toEqual(['Sdk.tap(url: String): is gone']);
    expect(after('@JvmStatic', '')).toEqual(['Sdk.tap(url: String): lost @JvmStatic']);
    expect(after('Boolean', 'Boolean?')).toEqual(['Sdk.tap(url: String): lost returns Boolean']);
    expect(after('config:', 'more: Int = 0, config:')).toHaveLength(1);
  });

  test('of the Swift SDK takes a further system for no break', () => {
    const under = (condition) => swiftSdkSurface([`#if ${condition}\n  public enum Place {}\n#endif`], '');
    const [narrow, wide] = [under('os(iOS) || STAND_INS'), under('os(iOS) || os(macOS)')];
    expect([breaks(narrow, wide), breaks(wide, narrow)]).toEqual([[], ['Place: now is absent on macOS']]);
  });

  test.each([
    ['Tessera.tap(_: URL): is gone', 'public static', 'static'],
    ['Tessera.tap(_: URL): is gone', '_ url: URL', '_ url: URL, kind: String'],
    ['Tessera.tap(_: URL): lost region: String? = nil', ' region: String? = nil,', ''],
    ['Tessera.tap(_: URL): no longer takes region, config in that order', /(region.*), (config.*)/, '$2, $1'],
    ['Tessera.tap(_: URL): lost returns Bool', '-> Bool', '-> Bool?'],
    ['Tessera.tap(_: URL): now needs throws', '-> Bool', 'throws -> Bool'],
    ['Tessera.kind: now needs @available(iOS 17, *)', 'extension', '@available(iOS 17, *)\nextension'],
    ['Tessera.kind: lost setter', 'var', 'let'],
    ['Tessera.Place: lost case lock', ', lock', ''],
    ['Tessera.Place: lost Sendable', ': Sendable', ''],
  ])('of the Swift SDK says %s', (message, from, to) => expect(swiftBreaks(from, to)).toContain(message));

  test('of the Swift SDK allows additions, watches the oldest system, and skips nothing unread', () => {
    expect(swiftBreaks('url: URL,', 'address: URL, more: Int = 0,')).toEqual([]);
    expect(swiftBreaks('lock', 'lock, car')).toEqual([]);
    expect(breaks(swiftSdkSurface([], '.iOS(.v14)'), swiftSdkSurface([], '.iOS(.v15)'))).toEqual([
      'iOS: now has minimum 15',
    ]);
    expect(() => swiftBreaks('extension', 'public extension')).toThrow('Cannot read');
  });

  test('of migrations names one that was edited', () => {
    const copy = join(folder, 'migrations');
    cpSync(migrationsFolder, copy, { recursive: true });
    appendFileSync(join(copy, '0001_storage.sql'), ' ');
    expect(breaks(migrationsSurface(migrationsFolder), migrationsSurface(copy))).toEqual([
      expect.stringMatching(/^migration 0001: lost the text/),
    ]);
  });
});
