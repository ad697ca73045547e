import fc from 'fast-check';
import { expect, test } from 'vitest';
import clocks from '@/sdk/vectors/clock.json';
import { clockShift, correctTime, readDeviceTime, readTime } from './event-time';

const NINE = Date.UTC(2026, 0, 31, 9);

test.each([
  ['2026-01-31T09:00:00Z', NINE],
  [' 2026-01-31t09:00:00z ', NINE],
  ['2026-01-31 14:30:00+0530', NINE],
  ['2026-01-31 09:00:00 +0000', NINE],
  ['2026-01-30T23:00:00-10:00', NINE],
  ['2026-01-31T11:00:00+02', NINE],
  ['2026-01-31T09:00:00.5Z', NINE + 500],
  ['2026-01-31T09:00:00.999999999Z', NINE + 999],
  ['2026-01-31T08:59:60Z', NINE],
  [1769850000, NINE],
  [1769850000.25, NINE + 250],
  [1769850000250, NINE + 250],
  ['1769850000', NINE],
])('reads %j', (sent, time) => expect(readTime(sent)).toBe(time));

test.each([
  ['2026-01-31T09:00:00', 'ambiguous'],
  ['2026-02-30T09:00:00Z', 'not a date and time that exists'],
  ['2026-01-31T24:00:00Z', 'not a date and time that exists'],
  ['01/02/2026 09:00', 'RFC 3339'],
  ['2026-01-31', 'RFC 3339'],
  [1769850000250000, 'out of range'],
  [-1, 'out of range'],
  [Infinity, 'out of range'],
])('refuses %j', (sent, message) => expect(() => readTime(sent)).toThrow(message));

test("names Swift's default encoding as the cause", () => {
  expect(() => readTime((Date.now() - Date.UTC(2001, 0, 1)) / 1000)).toThrow(/since 2001.*JSONEncoder/);
});

test('milliseconds from a clock that is decades behind are no Swift date', () => {
  const time = Date.now() - Date.UTC(2001, 0, 1);
  expect(readTime(time)).toBe(time);
});

test.each(clocks)('clock: $name', ({ sentAt, times, serverNow, stored }) => {
  expect(times.map((at) => correctTime(readDeviceTime(at), readDeviceTime(sentAt), serverNow))).toEqual(
    stored,
  );
});

test('an instant reads the same in every offset and unit', () => {
  const times = fc.integer({ min: Date.UTC(2020, 0, 1), max: Date.UTC(2025, 11, 31) });
  const property = fc.property(times, fc.integer({ min: -720, max: 840 }), (time, minutes) => {
    const offset =
      (minutes < 0 ? '-' : '+') + new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
    const local = new Date(time + minutes * 60_000).toISOString().replace('Z', offset);
    expect([local, time, time / 1000].map(readTime)).toEqual([time, time, time]);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test.each([
  [undefined, 0],
  [NINE - 300_000, 0],
  [NINE + 300_000, 0],
  [NINE - 300_001, 300_001],
  [NINE + 300_001, -300_001],
])('a clock that says %s is shifted by %s', (sentAt, shift) => expect(clockShift(sentAt, NINE)).toBe(shift));
