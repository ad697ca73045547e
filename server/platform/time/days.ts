export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A calendar date, counted from 1970-01-01. It belongs to no zone. */
export type Day = number;

export function formatDay(day: Day): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** Reads a date with its year first. Other orders are ambiguous. */
export function parseDay(text: string): Day | undefined {
  const match = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  return match ? dayOfDate(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

/** Undefined for a date that does not exist, such as 30 February. */
export function dayOfDate(year: number, month: number, date: number): Day | undefined {
  const time = new Date(Date.UTC(year, month - 1, date));
  const exists = time.getUTCFullYear() === year && time.getUTCMonth() === month - 1;
  return exists ? time.getTime() / DAY : undefined;
}

export function mondayOf(day: Day): Day {
  return day - ((new Date(day * DAY).getUTCDay() + 6) % 7);
}

export function firstOfMonth(day: Day): Day {
  return day - new Date(day * DAY).getUTCDate() + 1;
}

/** The UTC month of an instant, as in 2026-01. */
export function monthOf(time: number): string {
  return new Date(time).toISOString().slice(0, 7);
}
