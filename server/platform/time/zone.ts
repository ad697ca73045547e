import { LRUCache } from 'lru-cache';
import { type Day, DAY, HOUR, MINUTE } from './days';
import type { Span } from './periods';

// Every offset in use, and every change of offset, falls on a quarter of an hour.
const QUARTER = 15 * MINUTE;
const QUARTERS_REMEMBERED = 50_000;

interface Offset {
  offset: number;
  since: number;
}

/** An app's time zone. All local time is worked out here, so a database's own zone data never matters. */
export class Zone {
  private static readonly known = new LRUCache<string, Zone>({
    max: 20,
    memoMethod: (name) => new Zone(name),
  });

  private readonly format: Intl.DateTimeFormat;
  private readonly offsets = new Map<number, number>();
  private readonly dayStarts = new Map<Day, number>();

  private constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  }

  /** Throws a RangeError for an unknown name. */
  static named(name: string): Zone {
    return Zone.known.memo(name);
  }

  dayOf(time: number): Day {
    return Math.floor((time + this.offsetAt(time)) / DAY);
  }

  today(): Day {
    return this.dayOf(Date.now());
  }

  /** The first instant of a day. It is searched for, because midnight may be skipped or come twice. */
  startOf(day: Day): number {
    const known = this.dayStarts.get(day);
    if (known !== undefined) return known;
    let before = (day * DAY - 15 * HOUR) / QUARTER;
    let within = (day * DAY + 13 * HOUR) / QUARTER;
    while (within - before > 1) {
      const middle = Math.floor((before + within) / 2);
      if (this.dayOf(middle * QUARTER) < day) before = middle;
      else within = middle;
    }
    this.dayStarts.set(day, within * QUARTER);
    return within * QUARTER;
  }

  /** The instants at which the day's local hours begin: 23 or 25 of them when the clocks change. */
  hoursOf(day: Day): number[] {
    const [start, end] = [this.startOf(day), this.startOf(day + 1)];
    const steady = this.offsetAt(start) === this.offsetAt(end - 1);
    const hours: number[] = [];
    for (let time = start; time < end; time += steady ? HOUR : QUARTER) {
      const offset = this.offsetAt(time);
      // Clocks that jump to half past or a quarter to begin a short hour there.
      const jumped = offset !== this.offsetAt(time - QUARTER);
      if (steady || time === start || jumped || (time + offset) % HOUR === 0) hours.push(time);
    }
    return hours;
  }

  /** The offset at the span's start, and each one that follows in it. */
  offsetsIn({ start, end }: Span): [Offset, ...Offset[]] {
    let offset = this.offsetAt(start);
    const offsets: [Offset, ...Offset[]] = [{ offset, since: start }];
    for (let midnight = Math.ceil(start / DAY) * DAY; midnight < end + DAY; midnight += DAY) {
      if (this.offsetAt(midnight) === offset) continue;
      let since = midnight;
      while (this.offsetAt(since - QUARTER) !== offset) since -= QUARTER;
      offset = this.offsetAt(since);
      offsets.push({ offset, since });
    }
    return offsets;
  }

  /** RFC 3339 in local time. The offset tells a repeated hour from its twin. */
  formatTime(time: number): string {
    const offset = this.offsetAt(time);
    const local = new Date(time + offset).toISOString().slice(0, 19);
    return `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
  }

  private offsetAt(time: number): number {
    const quarter = Math.floor(time / QUARTER);
    let offset = this.offsets.get(quarter);
    if (offset === undefined) {
      const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(this.format.format(time)) ?? [];
      offset = (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
      if (this.offsets.size === QUARTERS_REMEMBERED) this.offsets.clear();
      this.offsets.set(quarter, offset);
    }
    return offset;
  }
}

/** The zone's name in its proper letter case, or undefined for an unknown name, an abbreviation or an offset. */
export function properZoneName(name: string): string | undefined {
  // Intl would take BST for Bangladesh and EST for Panama.
  if (/^(?!UTC|GMT)[a-z]{3}$/i.test(name)) return undefined;
  try {
    const { timeZone } = new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions();
    if (/^[+-]/.test(timeZone)) return undefined;
    // Intl swaps some current names for old ones (Kolkata for Calcutta), so a name given properly is kept.
    return timeZone.toLowerCase() === name.toLowerCase() || !/[A-Z][a-z]/.test(name) ? timeZone : name;
  } catch {
    return undefined;
  }
}
