// A date formatter that is given a pattern but no locale writes in the user's digits, clock and calendar.
import { DAY, type Day, formatDay } from '@/server/platform/time/days';

const DIGIT = /\p{Nd}/u;

const BEFORE_NOON = String.raw`a\.? ?m\.?|vorm\.|午前|上午|오전|ص`;
const AFTER_NOON = String.raw`p\.? ?m\.?|nachm\.|午後|下午|오후|م`;
const HALF_DAY = new RegExp(` ?(?:(${BEFORE_NOON})|${AFTER_NOON}) ?`, 'i');

const DATE_AND_TIME = /^(\d{4})-(\d\d)-(\d\d)[T ] ?(\d\d?)[:.](\d\d)[:.](\d\d.*)$/i;

const SOLAR_YEAR = 365.2425;

/** The calendars that a phone's settings or region choose. `start` is about the first day of year 1. */
const CALENDARS = [
  { name: 'buddhist', start: '-000542-01-01', yearLength: SOLAR_YEAR },
  { name: 'japanese', start: '2019-01-01', yearLength: SOLAR_YEAR },
  { name: 'roc', start: '1912-01-01', yearLength: SOLAR_YEAR },
  { name: 'persian', start: '0622-03-22', yearLength: SOLAR_YEAR },
  { name: 'islamic-umalqura', start: '0622-07-19', yearLength: 354.367 },
].map(({ name, start, yearLength }) => ({
  start: Date.parse(start) / DAY,
  yearLength,
  format: new Intl.DateTimeFormat('en', { calendar: name, timeZone: 'UTC' }),
}));

type Calendar = (typeof CALENDARS)[number];

/** The text as a fixed locale would have written it, as far as that is certain. */
export function withoutLocale(written: string, now: number): string {
  const text = written
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/(?![0-9])\p{Nd}/gu, valueOfDigit)
    .replace(/[\p{Pd}\u2212]/gu, '-')
    .replaceAll('\u066b', '.')
    .replace(/(?:GMT|UTC)(?=[+-])/i, '')
    .trim();
  const half = HALF_DAY.exec(text);
  const match = DATE_AND_TIME.exec(text.replace(HALF_DAY, ' ').trim());
  if (!match) return text.replace(/^(\d{9,}),(\d+)$/, '$1.$2');

  const [, year = '', month, date, hour = '', minute, rest] = match;
  const hourOfDay = half ? hourOf(Number(hour), half[1] === undefined) : hour;
  const day = recentDay(Number(year), Number(month), Number(date), now);
  const gregorian = day === undefined ? `${year}-${month}-${date}` : formatDay(day);
  // One digit with no half of the day is a 12-hour clock that has lost it. It stays unreadable.
  return `${gregorian}T${hourOfDay}:${minute}:${rest}`;
}

/** Unicode keeps each script's digits together, from zero, and some such runs adjoin. */
function valueOfDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}

/** A pattern with both `HH` and `a` gives 21 PM. There is no 21 AM. */
function hourOf(hour: number, isAfterNoon: boolean): string {
  if (hour > 12) return isAfterNoon ? String(hour) : '';
  return String((hour % 12) + (isAfterNoon ? 12 : 0)).padStart(2, '0');
}

/** The calendars' years lie far apart, so a date is recent in one of them at most. */
function recentDay(year: number, month: number, date: number, now: number): Day | undefined {
  for (const calendar of CALENDARS) {
    const midMonth = Math.round(calendar.start + (year - 1 + (month - 0.5) / 12) * calendar.yearLength);
    const yearsAgo = (now / DAY - midMonth) / SOLAR_YEAR;
    if (yearsAgo < -2 || yearsAgo > 10) continue;
    const day = midMonth + date - dateIn(calendar, midMonth).date;
    const found = dateIn(calendar, day);
    if (found.year === year && found.month === month && found.date === date) return day;
  }
  return undefined;
}

function dateIn({ format }: Calendar, day: Day): { year: number; month: number; date: number } {
  const parts = format.formatToParts(day * DAY);
  const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
  return { year: part('year'), month: part('month'), date: part('day') };
}
