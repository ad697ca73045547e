import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstOfMonth, formatDay, mondayOf, parseDay } from './days';
import { properZoneName, Zone } from './zone';

test.each([
  ['America/Santiago', '2024-09-08', '2024-09-08T01:00:00-03:00', 23],
  ['America/Santiago', '2024-04-06', '2024-04-06T00:00:00-03:00', 25],
  ['America/Havana', '2024-11-03', '2024-11-03T00:00:00-04:00', 25],
  ['Asia/Tehran', '2022-03-22', '2022-03-22T01:00:00+04:30', 23],
  ['Asia/Tehran', '2024-03-21', '2024-03-21T00:00:00+03:30', 24],
  ['Asia/Calcutta', '2024-06-01', '2024-06-01T00:00:00+05:30', 24],
  ['Pacific/Kiritimati', '2024-06-01', '2024-06-01T00:00:00+14:00', 24],
  ['Etc/GMT+12', '2024-06-01', '2024-06-01T00:00:00-12:00', 24],
])('in %s, %s starts at %s and has %i hours', (name, date, start, hours) => {
  const zone = Zone.named(name);
  expect(zone.startOf(parseDay(date))).toBe(Date.parse(start));
  expect(zone.hoursOf(parseDay(date))).toHaveLength(hours);
  expect(zone.formatTime(Date.parse(start))).toBe(start);
});

test('in any zone, an instant lies within the day that a calendar there shows', () => {
  const names = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
  const times = fc.integer({ min: Date.UTC(2015, 0, 1), max: Date.UTC(2035, 0, 1) });
  const property = fc.property(names, times, (timeZone, time) => {
    const zone = Zone.named(timeZone);
    const day = zone.dayOf(time);
    expect(formatDay(day)).toBe(new Date(time).toLocaleDateString('sv', { timeZone }));
    expect([zone.dayOf(zone.startOf(day) - 1), zone.dayOf(zone.startOf(day))]).toEqual([day - 1, day]);
    expect(Date.parse(zone.formatTime(time))).toBe(time - (time % 1000));
  });
  fc.assert(property, { seed: 4, numRuns: 400 });
});

test.each([
  ['europe/berlin', 'Europe/Berlin'],
  ['utc', 'UTC'],
  ['Asia/Calcutta', 'Asia/Calcutta'],
  ['Asia/Kolkata', 'Asia/Kolkata'],
  ['BST', undefined],
  ['est', undefined],
  ['+02:00', undefined],
  ['Mars/Olympus', undefined],
])('the zone %s is %s', (given, name) => expect(properZoneName(given)).toBe(name));

test('a date is read with its year first, and only if it exists', () => {
  const spellings = ['2024-02-09', '2024/2/9', '20240209'];
  expect(spellings.map(parseDay).map(formatDay)).toEqual(Array(3).fill('2024-02-09'));
  expect(['09/02/2024', '2023-02-29', '2024-13-01'].map(parseDay)).toEqual(Array(3).fill(undefined));
});

test('weeks start on Monday, and months on the first', () => {
  expect(formatDay(mondayOf(parseDay('2023-01-01')))).toBe('2022-12-26');
  expect(formatDay(mondayOf(parseDay('2023-01-02')))).toBe('2023-01-02');
  expect(formatDay(firstOfMonth(parseDay('2024-02-29')))).toBe('2024-02-01');
});

test('the offsets of a span begin at the instants at which the clocks change', () => {
  const offsets = Zone.named('Australia/Lord_Howe').offsetsIn({
    start: Date.UTC(2026, 0),
    end: Date.UTC(2027, 0),
  });
  expect(offsets.map(({ offset, since }) => [offset / 3_600_000, new Date(since).toISOString()])).toEqual([
    [11, '2026-01-01T00:00:00.000Z'],
    [10.5, '2026-04-04T15:00:00.000Z'],
    [11, '2026-10-03T15:30:00.000Z'],
  ]);
});
