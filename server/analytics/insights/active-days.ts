// How often devices opened the app in the days around an add. Use these inside `withBitmaps`.
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Bitmap } from '../rollups/device-set';
import type { Stratum } from './matching';

/** Each device's days with an open, in a window that slides. */
export class ActiveDays {
  readonly counts: Uint8Array;
  /** 1 where the count is not 0. */
  readonly any: Uint8Array;
  private readonly covered = new Set<Day>();

  constructor(
    private readonly opens: Map<Day, Bitmap>,
    deviceCount: number,
  ) {
    [this.counts, this.any] = [new Uint8Array(deviceCount), new Uint8Array(deviceCount)];
  }

  cover({ from, to }: Range): void {
    for (const day of this.covered)
      if ((day < from || day > to) && this.covered.delete(day)) this.count(day, -1);
    for (let day = from; day <= to; day++) {
      if (!this.covered.has(day)) this.count(day, 1);
      this.covered.add(day);
    }
  }

  /** The devices, by their count. */
  split(devices: Uint32Array): number[][] {
    const strata: number[][] = [];
    for (const device of devices) (strata[this.counts[device] ?? 0] ??= []).push(device);
    return strata;
  }

  private count(day: Day, step: 1 | -1): void {
    const { counts, any } = this;
    for (const device of this.opens.get(day)?.toUint32Array() ?? []) {
      if (device >= counts.length) break;
      any[device] = Number((counts[device] = (counts[device] ?? 0) + step) > 0);
    }
  }
}

/** Mean active days in one week. The day of the add is in none. */
export interface Week {
  /** -1 is the week before the add, and 1 the week after. */
  week: number;
  adders: number;
  controls: number;
}

/** Both groups' activity, with each adder's controls weighing as much as it does. */
export class WeeklyActivity {
  private size = 0;
  private readonly sums: Week[] = [-4, -3, -2, -1, 1, 2, 3, 4].map((week) => ({
    week,
    adders: 0,
    controls: 0,
  }));

  constructor(private readonly opens: Map<Day, Bitmap>) {}

  add(day: Day, { adders, controls }: Stratum): void {
    const [added, others] = [new Bitmap(adders), new Bitmap(controls)];
    for (const sum of this.sums) {
      const first = day + 7 * sum.week - (sum.week > 0 ? 6 : 0);
      for (let each = first; each < first + 7; each++) {
        const opened = this.opens.get(each);
        if (!opened) continue;
        sum.adders += opened.andCardinality(added);
        sum.controls += (opened.andCardinality(others) * adders.length) / controls.length;
      }
    }
    this.size += adders.length;
  }

  weeks(): Week[] {
    const { size } = this;
    return this.sums.map(({ week, adders, controls }) => ({
      week,
      adders: adders / size,
      controls: controls / size,
    }));
  }
}
