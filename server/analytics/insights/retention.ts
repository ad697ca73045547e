import { type Day, formatDay, mondayOf } from '@/server/platform/time/days';
import { LIVE_DAYS, Liveness } from '../reports/liveness';
import { holdersOn } from '../reports/tally-holders';
import { Bitmap, DeviceSet, readBitmap, withBitmaps } from '../rollups/device-set';
import { devicesByDay, firstDays, readStream, type InsightContext, subjectOf, unionOver } from './context';

export interface Cohort {
  /** Its Monday. */
  week: string;
  size: number;
  /** At the end of the cohort's own week, and of each finished week since. The three add up to `size`. */
  kept: number[];
  removed: number[];
  silent: number[];
}

export async function retention(context: InsightContext): Promise<{ cohorts: Cohort[] }> {
  const { from, to, today } = context;
  const adds = await readStream(context, 'firstAdds', { from: 0, to }, [subjectOf(context)]);
  const installed = await readStream(context, 'installed', { from, to: today, withNow: true }, [
    subjectOf(context),
  ]);
  const seen = await readStream(context, 'seen', { from: from - LIVE_DAYS, to: today });

  return withBitmaps(() => {
    const erased = readBitmap(context.state.erased);
    const firsts = firstDays(devicesByDay(adds, [subjectOf(context)], true), erased);
    const mondays = [
      ...new Set(
        [...firsts].flatMap(([day, devices]) => (day >= from && !devices.isEmpty ? mondayOf(day) : [])),
      ),
    ];
    const cohorts = mondays.map((monday) => {
      const devices = unionOver(firsts, { from: Math.max(from, monday), to: monday + 6 });
      const cohort: Cohort = {
        week: formatDay(monday),
        size: devices.size,
        kept: [],
        removed: [],
        silent: [],
      };
      return { monday, devices, cohort };
    });

    const sundays: Day[] = [];
    for (let sunday = (mondays[0] ?? today) + 6; sunday < today; sunday += 7) sundays.push(sunday);
    const liveness = new Liveness(seen, erased);
    for (const { day, holders } of holdersOn(installed, [subjectOf(context)], sundays)) {
      const holding = DeviceSet.union(holders).toBitmap();
      const heardFrom = Bitmap.and(holding, liveness.on(day));
      for (const { devices, cohort } of cohorts.filter(({ monday }) => monday <= day)) {
        const [still, kept] = [devices.andCardinality(holding), devices.andCardinality(heardFrom)];
        cohort.kept.unshift(kept);
        cohort.silent.unshift(still - kept);
        cohort.removed.unshift(cohort.size - still);
      }
    }
    return { cohorts: cohorts.map(({ cohort }) => cohort) };
  });
}
