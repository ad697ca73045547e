import { DAY, dayOfDate, HOUR, MINUTE } from '@/server/platform/time/days';
import { LabelProblem } from './labels/text';
import { withoutLocale } from './locale-time';

const MAX_CLOCK_ERROR = 5 * MINUTE;
export const MAX_LEAD = HOUR;
/** A time this far off is in another calendar, or from a clock that has lost its setting. */
export const FAR_OFF = 5 * 365 * DAY;

const RFC_3339 =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:[.,](\d+))? ?(?:(Z)|([+-])(\d\d)(?::?(\d\d))?)?$/i;
export const SWIFT_EPOCH = Date.UTC(2001, 0, 1);
/** As seconds this is the year 5138 and as milliseconds 1973, so neither is mistaken for the other. */
const FIRST_MILLISECONDS = 1e11;
const FORMATS = 'RFC 3339, as in 2026-01-31T09:00:00Z, or Unix seconds or milliseconds';
const MAX_TIME_LENGTH = 100;
/** Nearly every time looks like this, which no locale has touched. */
const PLAIN_TIME = /^20\d\d-\d\d-\d\dT\d\d:\d\d:\d\d[\d.:+-]*Z?$/;

export const LOCALE_ADVICE =
  "The phone's locale or calendar may have written it: format times with en_US_POSIX or Locale.ROOT, or send a number";

/** As `readTime`, for a phone's clock: its text may be in the user's locale, and its time is near `now`. */
export function readDeviceTime(input: string | number, now = Date.now()): number {
  if (typeof input === 'number' || input.length > MAX_TIME_LENGTH || PLAIN_TIME.test(input))
    return readTime(input);
  try {
    return readTime(withoutLocale(input, now));
  } catch (error) {
    throw error instanceof LabelProblem ? new LabelProblem(`${error.message}. ${LOCALE_ADVICE}`) : error;
  }
}

/** Unix milliseconds. */
export function readTime(input: string | number): number {
  if (typeof input === 'number') return readUnixTime(input);
  const text = input.trim();
  const match = RFC_3339.exec(text);
  if (!match) {
    if (/^\d{9,13}(\.\d+)?$/.test(text)) return readUnixTime(Number(text));
    throw new LabelProblem(`must be ${FORMATS}`);
  }

  const [
    ,
    year,
    month,
    date,
    hour,
    minute,
    second,
    fraction = '',
    utc,
    sign,
    offsetHour = 0,
    offsetMinute = 0,
  ] = match;
  if (!utc && !sign)
    throw new LabelProblem('has no offset, so it is ambiguous; end it with Z or an offset such as +02:00');
  const day = dayOfDate(Number(year), Number(month), Number(date));
  if (
    day === undefined ||
    Math.max(Number(hour), Number(offsetHour)) > 23 ||
    Math.max(Number(minute), Number(offsetMinute)) > 59 ||
    Number(second) > 60
  ) {
    throw new LabelProblem('is not a date and time that exists');
  }
  const offset = (sign === '-' ? -1 : 1) * (Number(offsetHour) * HOUR + Number(offsetMinute) * MINUTE);
  const milliseconds = Number(second) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
  return day * DAY + Number(hour) * HOUR + Number(minute) * MINUTE + milliseconds - offset;
}

function readUnixTime(value: number): number {
  const time = Math.round(value < FIRST_MILLISECONDS ? value * 1000 : value);
  if (time < 0 || time > 1e14) throw new LabelProblem(`is out of range; send ${FORMATS}`);
  const ageAsSwiftDate = Date.now() - (time + SWIFT_EPOCH);
  if (value < FIRST_MILLISECONDS && ageAsSwiftDate > -DAY && ageAsSwiftDate < 10 * 365 * DAY) {
    throw new LabelProblem(
      "looks like seconds since 2001, which Swift's JSONEncoder writes by default; set its dateEncodingStrategy to .iso8601",
    );
  }
  return time;
}

/** What to add to a request's times when the device's clock is wrong. */
export function clockShift(sentAt: number | undefined, now: number): number {
  return sentAt !== undefined && Math.abs(now - sentAt) > MAX_CLOCK_ERROR ? now - sentAt : 0;
}

/** A `sentAt` that is far off says nothing about a time that is not, and shifting by it would lose the event. */
export function correctTime(at: number, sentAt: number | undefined, now: number): number {
  const shift = clockShift(sentAt, now);
  const shifted = at + shift;
  return Math.abs(shift) > FAR_OFF && Math.abs(at - now) < Math.abs(shifted - now) ? at : shifted;
}
