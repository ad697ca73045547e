import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const SOURCES = join(import.meta.dirname, '../../sdk/swift/Sources');

/** WidgetKit exports these from iOS 16.1, but does not mark them so. No compiler warns of them. */
const UNMARKED = /\b(NSUserActivityTypeLiveActivity|WGWidgetUserInfoKeyActivityID|UserInfoKey\.activityID)\b/;

test('the Swift SDK names no symbol that would keep an app from launching on iOS 14', () => {
  const files = readdirSync(SOURCES, { recursive: true }).filter((name) => name.endsWith('.swift'));
  expect(files).toContain('Apple/UserActivities.swift');
  for (const file of files) {
    const code = readFileSync(join(SOURCES, file), 'utf8').replace(/"\w+"/g, '');
    expect(UNMARKED.exec(code)?.[0], file).toBeUndefined();
  }
});
