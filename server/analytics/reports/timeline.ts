// The buckets of a report. One is known by its first day, or by hour by its first instant.
import { type Day, firstOfMonth, formatDay, mondayOf } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import { localHour } from '@/server/storage/local-time';
import type { Snapshot } from '@/server/storage/snapshot';
import type { TimeUnit } from './dimensions';

export interface Bucket {
  key: number;
  /** Its last day within the range. */
  lastDay: Day;
}

const FIRST_DAY = { day: (day: Day) => day, week: mondayOf, month: firstOfMonth };

export function bucketsOf(zone: Zone, { from, to }: Range, unit: TimeUnit | undefined): Bucket[] {
  const lastDays = new Map<number, Day>();
  for (let day = from; day <= to; day++) {
    const keys = unit === 'hour' ? zone.hoursOf(day) : [unit ? FIRST_DAY[unit](day) : 0];
    for (const key of keys) lastDays.set(key, day);
  }
  return Array.from(lastDays, ([key, lastDay]) => ({ key, lastDay }));
}

/** The key of a fact's bucket. */
export function bucketKey(snapshot: Snapshot, range: Range, unit: TimeUnit | undefined): Sql {
  switch (unit) {
    case 'hour':
      return localHour(snapshot.zone, snapshot.openSpanOf(range));
    case 'day':
      return duck`day`;
    case 'week':
      // 1970 began on a Thursday.
      return duck`day - (day + 3) % 7`;
    case 'month':
      return duck`day + 1 - dayofmonth(date '1970-01-01' + day)`;
    case undefined:
      return duck`0`;
  }
}

export function bucketLabel(zone: Zone, key: number, unit: TimeUnit): string {
  return unit === 'hour' ? zone.formatTime(key) : formatDay(key);
}
