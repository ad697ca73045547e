import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';
import { Bitmap, DeviceSet } from '../rollups/device-set';
import type { Slice } from '../rollups/segment-store';

/** A device is live on a day if it has any event in this many days ending on it. */
export const LIVE_DAYS = 30;

/** Answers who is live on a day, from slices of the `seen` stream. Use it inside `withBitmaps`. */
export class Liveness {
  private readonly seen = new Map<Day, DeviceSet>();
  private readonly runs = new Map<string, Bitmap>();

  constructor(
    slices: Slice[],
    private readonly erased: Bitmap,
  ) {
    for (const { period, cells } of slices) {
      const set = this.seen.get(period) ?? new DeviceSet();
      this.seen.set(period, set);
      for (let cell = 0; cell < cells.size; cell++) set.addCell(required(cells.devices, 'devices'), cell);
    }
  }

  /**
   * Every window holds one multiple of its length. Unions that run outward from such a day are
   * shared by all the windows around it, so a day costs three unions instead of thirty.
   */
  on(day: Day): Bitmap {
    const pivot = day - (day % LIVE_DAYS);
    return Bitmap.or(this.run(pivot, day), this.run(pivot, day - LIVE_DAYS + 1)).andNotInPlace(this.erased);
  }

  onAnyDay(): Bitmap {
    return DeviceSet.union(this.seen.values()).toBitmap().andNotInPlace(this.erased);
  }

  private run(pivot: Day, end: Day): Bitmap {
    const key = `${pivot}:${end}`;
    let union = this.runs.get(key);
    if (!union) {
      const own = this.seen.get(end)?.toBitmap() ?? new Bitmap();
      union = end === pivot ? own : Bitmap.or(own, this.run(pivot, end + Math.sign(pivot - end)));
      this.runs.set(key, union);
    }
    return union;
  }
}
