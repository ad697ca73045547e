import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Bitmap, readBitmap, withBitmaps } from '../rollups/device-set';
import { ActiveDays, type Week, WeeklyActivity } from './active-days';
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
/** The end of the window before an add. */
const MATCHED_DAYS = 14;

export interface Outcome {
  matched: Effect;
  naive: Effect;
}

export interface Lift {
  /** Adders that could be followed and matched. */
  adders: number;
  /** The other devices with a first add in the range, by the first reason that applies. */
  leftOut: Record<'hadWidget' | 'shortHistory' | 'shortFollowUp' | 'unmatched', number>;
  /** Null with too few. */
  activeDays: Outcome | null;
  returnRate: Outcome | null;
  /** Empty with too few. */
  weeks: Week[];
}

/** Each day's devices. */
export type DailyDevices = Record<
  'firstAdds' | 'widgetChanges' | 'firstLists' | 'opens' | 'seen',
  Map<Day, Bitmap>
>;

export async function lift(context: InsightContext): Promise<Lift> {
  const lastFollowed = context.today - 1 - WINDOW_DAYS;
  const range = { from: context.from, to: Math.min(context.to, lastFollowed) };
  const history = { from: 0, to: context.to };
  const widgets = [is('surface', 'widget')];
  const adds = await readStream(context, 'firstAdds', history, [subjectOf(context)]);
  const installed = await readStream(
    context,
    'installed',
    { from: 0, to: context.to + WINDOW_DAYS },
    widgets,
  );
  const reporting = await readStream(context, 'reporting', history, widgets);
  const opens = await readStream(context, 'opens', {
    from: range.from - WINDOW_DAYS,
    to: range.to + WINDOW_DAYS,
  });
  const seen = await readStream(context, 'seen', { from: range.from - WINDOW_DAYS, to: range.to });

  return withBitmaps(() => {
    const erased = readBitmap(context.state.erased);
    return liftIn(context, lastFollowed, {
      firstAdds: firstDays(devicesByDay(adds, [subjectOf(context)], true), erased),
      widgetChanges: devicesByDay(installed, widgets, true),
      firstLists: firstDays(devicesByDay(reporting, widgets, true), erased),
      opens: devicesByDay(opens, []),
      seen: devicesByDay(seen, []),
    });
  });
}

/**
 * Call it inside `withBitmaps`. Matching on past activity is not enough: an add is dated by a visit, which selects the
 * two groups in different ways. The older days are not matched on, so they show what difference is left.
 */
export function liftIn({ from, to }: Range, lastFollowed: Day, daily: DailyDevices): Lift {
  const everyone = unionOver(daily.firstLists, { from: 0, to });
  const deviceCount = everyone.isEmpty ? 0 : everyone.maximum() + 1;
  const window = (): ActiveDays => new ActiveDays(daily.opens, deviceCount);
  const [older, recent, after] = [window(), window(), window()];
  const days = {
    matched: new Comparison(after.counts, {
      outcomes: older.counts,
      scale: WINDOW_DAYS / (WINDOW_DAYS - MATCHED_DAYS),
    }),
    naive: new Comparison(after.counts),
  };
  const returns = {
    matched: new Comparison(after.any, { outcomes: older.any, scale: 1 }),
    naive: new Comparison(after.any),
  };
  const weekly = new WeeklyActivity(daily.opens);
  const leftOut = { hadWidget: 0, shortHistory: 0, shortFollowUp: 0, unmatched: 0 };

  for (const [day, added] of daily.firstAdds) {
    if (day < from || day > to) continue;
    withBitmaps(() => {
      const hadWidget = unionOver(daily.widgetChanges, { from: 0, to: day - 1 });
      const eligible = unionOver(daily.firstLists, { from: 0, to: day - WINDOW_DAYS }).andNotInPlace(
        hadWidget,
      );
      const adders = Bitmap.and(added, eligible).toUint32Array();
      const repeaters = added.andCardinality(hadWidget);
      leftOut.hadWidget += repeaters;
      leftOut.shortHistory += added.size - repeaters - adders.length;
      if (day > lastFollowed) leftOut.shortFollowUp += adders.length;
      if (day > lastFollowed || adders.length === 0) return;

      older.cover({ from: day - WINDOW_DAYS, to: day - MATCHED_DAYS - 1 });
      recent.cover({ from: day - MATCHED_DAYS, to: day - 1 });
      after.cover({ from: day + 1, to: day + WINDOW_DAYS });
      const compare = (method: keyof Outcome, stratum: Stratum): void => {
        days[method].add(stratum);
        returns[method].add(stratum);
      };
      const others = eligible.andNotInPlace(added);
      const controls = (heardSince: Day, bareUntil: Day): Uint32Array =>
        Bitmap.and(others, unionOver(daily.seen, { from: heardSince, to: day }))
          .andNotInPlace(unionOver(daily.widgetChanges, { from: day, to: bareUntil }))
          .toUint32Array();

      compare('naive', { adders, controls: controls(day - WINDOW_DAYS, day) });
      // An add is noticed on a day when the app runs, so a fair control ran it that day too.
      const controlStrata = recent.split(controls(day, day + WINDOW_DAYS));
      recent.split(adders).forEach((each, activeDays) => {
        const alike = controlStrata[activeDays];
        if (alike) {
          compare('matched', { adders: each, controls: alike });
          weekly.add(day, { adders: each, controls: alike });
        } else leftOut.unmatched += each.length;
      });
    });
  }

  const { size } = days.matched;
  const outcomeOf = ({ matched, naive }: typeof days): Outcome | null =>
    size < MIN_DEVICES ? null : { matched: matched.effect(), naive: naive.effect() };
  return {
    adders: size,
    leftOut,
    activeDays: outcomeOf(days),
    returnRate: outcomeOf(returns),
    weeks: size < MIN_DEVICES ? [] : weekly.weeks(),
  };
}
