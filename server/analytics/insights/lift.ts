import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Bitmap, readBitmap, withBitmaps } from '../rollups/device-set';
import {
  devicesByDay,
  firstDays,
  is,
  readStream,
  type InsightContext,
  subjectOf,
  unionOver,
} from './context';
import { Comparison, type Effect, type Stratum } from './matching';
import { MIN_DEVICES } from './statistics';

const WINDOW_DAYS = 28;

export interface Outcome {
  matched: Effect;
  naive: Effect;
}

export interface Lift {
  /** Adders that could be followed and matched. */
  adders: number;
  /** Null with too few. */
  activeDays: Outcome | null;
  returnRate: Outcome | null;
}

/** Each day's devices. */
export type DailyDevices = Record<
  'firstAdds' | 'widgetChanges' | 'firstLists' | 'opens' | 'seen',
  Map<Day, Bitmap>
>;

export async function lift(context: InsightContext): Promise<Lift> {
  const range = { from: context.from, to: Math.min(context.to, context.today - 1 - WINDOW_DAYS) };
  const history = { from: 0, to: range.to };
  const widgets = [is('surface', 'widget')];
  const adds = await readStream(context, 'firstAdds', history, [subjectOf(context)]);
  const installed = await readStream(context, 'installed', history, widgets);
  const reporting = await readStream(context, 'reporting', history, widgets);
  const opens = await readStream(context, 'opens', {
    from: range.from - WINDOW_DAYS,
    to: range.to + WINDOW_DAYS,
  });
  const seen = await readStream(context, 'seen', { from: range.from - WINDOW_DAYS, to: range.to });

  return withBitmaps(() => {
    const erased = readBitmap(context.state.erased);
    return liftIn(range, {
      firstAdds: firstDays(devicesByDay(adds, [subjectOf(context)], true), erased),
      widgetChanges: devicesByDay(installed, widgets, true),
      firstLists: firstDays(devicesByDay(reporting, widgets, true), erased),
      opens: devicesByDay(opens, []),
      seen: devicesByDay(seen, []),
    });
  });
}

/** Call it inside `withBitmaps`. */
export function liftIn({ from, to }: Range, daily: DailyDevices): Lift {
  const everyone = unionOver(daily.firstLists, { from: 0, to });
  const deviceCount = everyone.isEmpty ? 0 : everyone.maximum() + 1;
  const [before, after] = [
    new ActiveDays(daily.opens, deviceCount),
    new ActiveDays(daily.opens, deviceCount),
  ];
  const pair = (): Record<keyof Outcome, Comparison> => ({
    matched: new Comparison(deviceCount),
    naive: new Comparison(deviceCount),
  });
  const [days, returns] = [pair(), pair()];

  for (const [day, added] of daily.firstAdds) {
    if (day < from || day > to) continue;
    withBitmaps(() => {
      const hadWidget = unionOver(daily.widgetChanges, { from: 0, to: day - 1 });
      const eligible = unionOver(daily.firstLists, { from: 0, to: day - WINDOW_DAYS }).andNotInPlace(
        hadWidget,
      );
      const adders = Bitmap.and(added, eligible).toUint32Array();
      if (adders.length === 0) return;
      const others = eligible
        .andNotInPlace(added)
        .andNotInPlace(unionOver(daily.widgetChanges, { from: day, to: day }));
      before.cover({ from: day - WINDOW_DAYS, to: day - 1 });
      after.cover({ from: day + 1, to: day + WINDOW_DAYS });

      const compare = (method: keyof Outcome, stratum: Stratum): void => {
        days[method].add(stratum, after.counts);
        returns[method].add(stratum, after.any);
      };
      const heardFrom = (first: Day): Uint32Array =>
        Bitmap.and(others, unionOver(daily.seen, { from: first, to: day })).toUint32Array();
      compare('naive', { adders, controls: heardFrom(day - WINDOW_DAYS) });
      // An add is noticed on a day when the app runs, so a fair control ran it that day too.
      const [adderStrata, controlStrata] = [before.split(adders), before.split(heardFrom(day))];
      adderStrata.forEach((each, activeDays) =>
        compare('matched', { adders: each, controls: controlStrata[activeDays] ?? [] }),
      );
    });
  }

  const { size } = days.matched;
  const outcomeOf = ({ matched, naive }: typeof days): Outcome | null =>
    size < MIN_DEVICES ? null : { matched: matched.effect(), naive: naive.effect() };
  return { adders: size, activeDays: outcomeOf(days), returnRate: outcomeOf(returns) };
}

/** Each device's days with an open, in a window that slides. */
class ActiveDays {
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
