import { type Day, firstOfMonth, formatDay, mondayOf } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import type { TimeUnit } from './dimensions';

export interface Bucket {
  label: string;
  /** Its first instant within the range. */
  start: number;
  /** Its last day within the range. */
  lastDay: Day;
}

/** From one instant up to another. */
export interface Span {
  start: number;
  end: number;
}

const FIRST_DAY = { day: (day: Day) => day, week: mondayOf, month: firstOfMonth };

/**
 * A range, cut into the buckets of a report. Facts come in periods: days, or in a report by hour,
 * the buckets themselves.
 */
export class Timeline {
  readonly buckets: Bucket[] = [];
  /** The first instant after the range. */
  readonly end: number;
  private readonly bucketOfDay: number[] = [];

  constructor(
    readonly zone: Zone,
    readonly range: Range,
    readonly unit: TimeUnit | undefined,
    /** Narrows what is read from raw events. Rollups know whole days only. */
    within: Span = { start: -Infinity, end: Infinity },
  ) {
    this.end = Math.min(zone.startOf(range.to + 1), within.end);
    for (let day = range.from; day <= range.to; day++) {
      if (unit === 'hour') {
        for (const start of zone.hoursOf(day))
          this.buckets.push({ label: zone.formatTime(start), start, lastDay: day });
        continue;
      }
      const label = formatDay(unit ? FIRST_DAY[unit](day) : range.from);
      const open = this.buckets.at(-1);
      if (open?.label === label) open.lastDay = day;
      else this.buckets.push({ label, start: Math.max(zone.startOf(day), within.start), lastDay: day });
      this.bucketOfDay.push(this.buckets.length - 1);
    }
  }

  /** Undefined outside the range. */
  periodOf(at: number): number | undefined {
    const day = this.zone.dayOf(at);
    if (day < this.range.from || day > this.range.to) return undefined;
    if (this.unit !== 'hour') return day;
    let [low, high] = [0, this.buckets.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.buckets[middle]?.start ?? 0) <= at) low = middle;
      else high = middle;
    }
    return low;
  }

  bucketOf(period: number): number {
    return this.unit === 'hour' ? period : (this.bucketOfDay[period - this.range.from] ?? 0);
  }
}
