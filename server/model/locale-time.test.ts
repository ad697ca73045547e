import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY } from '@/server/platform/time/days';
import { readDeviceTime, readTime } from './event-time';

const NOW = Date.UTC(2026, 11, 21, 22);
const read = (text: string) => new Date(readDeviceTime(text, NOW)).toISOString();

test.each([
  '٢٠٢٦-١٢-٢١T٢١:٠٥:٠٩Z',
  '۱۴۰۵-۰۹-۳۰T۲۳:۰۵:۰۹+۰۲:۰۰',
  '٢٠٢٦-١٢-٢١T٢١:٠٥:٠٩٫٠٠٠Z',
  '١٧٩٧٨٨٧١٠٩',
  '1797887109,000',
  '\u200f2026-12-21T16:05:09\u200e\u221205:00\u061c',
  '2026-12-21T21.05.09Z',
  '2026-12-21T22:05:09GMT+01:00',
  '2026-12-21T9:05:09 PMZ',
  '2026-12-21T09:05:09.000\u202fpm+0000',
  '2026-12-21 9:05:09\u00a0p.\u00a0m. +0000',
  '2026-12-21T21:05:09 PM Z',
  '2026-12-22T12:05:09 AM+03:00',
  '2026-12-21T12:05:09 PM-09:00',
  '2026-12-21T9:05:09Z PM',
  '0008-12-22T午前6:05:09+0900',
  '2026-12-21 오후 9:05:09 +0000',
  '١٤٤٨-٠٧-١٢T٩:٠٥:٠٩ مZ',
  '2569-12-22T04:05:09+07:00',
])('reads %j', (text) => expect(read(text)).toBe('2026-12-21T21:05:09.000Z'));

test.each([
  '2026-12-21T9:05:09Z',
  '2026-12-21T21:05:09 AMZ',
  '2026-12-21T9:05:09 ч.Z',
  '2026-12-21T9:05:09 PM',
  '二〇二六-一二-二一T二一:〇五:〇九Z',
  '1405-07-31T21:05:09+99:00',
  '0026-12-21T21:05:09Z',
  '1,797,887,109',
  '21.12.2026, 21:05:09',
])('names the locale for %j', (text) => expect(() => read(text)).toThrow(/locale.*en_US_POSIX/));

test('reads what ICU writes, in any digits, calendar and clock', () => {
  const digits = Intl.supportedValuesOf('numberingSystem').filter((name) => name !== 'hanidec');
  const settings = fc.record({
    numberingSystem: fc.constantFrom(...digits),
    calendar: fc.constantFrom('gregory', 'buddhist', 'japanese', 'roc', 'persian', 'islamic-umalqura'),
    hourCycle: fc.constantFrom('h11', 'h12', 'h23'),
  });
  const locales = fc.constantFrom('en', 'en-CA', 'es', 'ja', 'ar');
  const seconds = fc.integer({ min: (NOW - 2000 * DAY) / 1000, max: (NOW + 500 * DAY) / 1000 });
  const property = fc.property(locales, settings, seconds, (locale, options, time) => {
    const fields = ['month', 'day', 'hour', 'minute', 'second'].map((name) => [name, '2-digit']);
    const format = (locale) =>
      new Intl.DateTimeFormat(locale, {
        ...options,
        ...Object.fromEntries(fields),
        year: 'numeric',
        timeZone: 'UTC',
      })
        .formatToParts(time * 1000)
        .map(({ type, value }) => [type, value]);
    const { year, month, day, hour, minute, second } = Object.fromEntries(format('en'));
    const { dayPeriod = '' } = Object.fromEntries(format(locale));
    const zeros = new Intl.NumberFormat('en', options).format(0).repeat(4 - [...year].length);
    const text = `${zeros}${year}-${month}-${day}T${hour}:${minute}:${second} ${dayPeriod}Z`;
    expect(readDeviceTime(text, NOW), text).toBe(time * 1000);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("a time that is not a phone's clock keeps its year", () => {
  expect(readTime('2569-12-21T00:00:00Z')).toBe(Date.UTC(2569, 11, 21));
});
