// Local time, read off Intl's wall clock. Dates are text such as 2026-03-29, which sorts as it should.
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const QUARTER = 15 * MINUTE;

export type Unit = 'hour' | 'day' | 'week' | 'month';

const clocks = new Map<string, Intl.DateTimeFormat>();
const readings = new Map<string, string>();

/** RFC 3339 local time, at the start of the quarter of an hour that holds `time`. */
function wallClock(timeZone: string, time: number): string {
  const quarter = Math.floor(time / QUARTER) * QUARTER;
  const key = `${timeZone} ${quarter}`;
  if (!readings.has(key)) {
    // Swedish writes dates and times the ISO way.
    const clock =
      clocks.get(timeZone) ??
      new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    clocks.set(timeZone, clock);
    const local = clock.format(quarter).replace(' ', 'T');
    const ahead = Date.parse(`${local}Z`) - quarter;
    const offset = new Date(Math.abs(ahead)).toISOString().slice(11, 16);
    readings.set(key, `${local}${ahead < 0 ? '-' : '+'}${offset}`);
  }
  return readings.get(key) as string;
}

const dates = new Map<string, Map<number, string>>();

/** The rules ask this millions of times, so each answer is kept. */
export function dateOf(zone: string, time: number): string {
  if (!dates.has(zone)) dates.set(zone, new Map());
  const known = dates.get(zone);
  if (!known.has(time)) known.set(time, wallClock(zone, time).slice(0, 10));
  return known.get(time);
}

export const offsetOf = (zone: string, time: number) => wallClock(zone, time).slice(19);

export const addDays = (date: string, days: number) =>
  new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);

/** An hour lasts while the clock shows the same hour and offset, and is named by its first instant. */
function hourOf(zone: string, time: number): string {
  const shown = (instant: number) => wallClock(zone, instant).slice(0, 13) + offsetOf(zone, instant);
  let start = time;
  while (shown(start - QUARTER) === shown(time)) start -= QUARTER;
  return wallClock(zone, start);
}

/** The label of the bucket that holds `time`. Without a unit, all time is one bucket. */
export function bucketOf(zone: string, time: number, unit: Unit | undefined): string {
  let date = dateOf(zone, time);
  if (unit === 'hour') return hourOf(zone, time);
  if (unit === 'month') return `${date.slice(0, 8)}01`;
  if (unit === 'week') while (new Date(date).getUTCDay() !== 1) date = addDays(date, -1);
  return unit ? date : 'all';
}

/** Every quarter of an hour whose local date is in the range. */
export function quartersOf(zone: string, from: string, to: string): number[] {
  const quarters = [];
  for (let time = Date.parse(from) - DAY; time < Date.parse(to) + 2 * DAY; time += QUARTER) {
    const date = dateOf(zone, time);
    if (date >= from && date <= to) quarters.push(time);
  }
  return quarters;
}

/** Each bucket's label and its last day in the range, in order. */
export function bucketsOf(zone: string, from: string, to: string, unit: Unit | undefined) {
  return new Map(quartersOf(zone, from, to).map((time) => [bucketOf(zone, time, unit), dateOf(zone, time)]));
}
