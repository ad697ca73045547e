// Compares those who added a widget with devices that did not. Matching on past activity is not enough: an add is dated
// by a visit, which selects the two groups in different ways. So older days are not matched on, and show what is left.
import { DAY } from '@/server/platform/time/days';
import type { Session } from '@/server/storage/duckdb/session';
import { duck, type Sql, union } from '@/server/storage/duckdb/sql';
import { facts } from '@/server/storage/facts';
import { firstAdds, holdings, type InsightContext } from './context';
import { type Interval, MIN_DEVICES, Z } from './statistics';

const WINDOW_DAYS = 28;
/** The end of the window before an add. */
const MATCHED_DAYS = 14;
const WEEKS = [-4, -3, -2, -1, 1, 2, 3, 4];

interface Effect {
  adders: number;
  controls: number;
  /** By how much the adders were ahead before. It has been taken off `difference`. */
  earlierDifference: number;
  difference: number;
  interval: Interval;
}

export interface Outcome {
  matched: Effect;
  naive: Effect;
}

/** Mean active days in one week. The day of the add is in none. */
interface Week {
  /** -1 is the week before the add, and 1 the week after. */
  week: number;
  adders: number;
  controls: number;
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

/** Relations of `device` and `day`. The first three have one row for a device at most. */
export type DeviceDays = Record<'firstAdds' | 'firstWidgets' | 'firstLists' | 'opens' | 'seen', Sql>;

export function lift(context: InsightContext): Promise<Lift> {
  const { snapshot, debug, from, to, today } = context;
  const firstOf = (passes: Sql): Sql =>
    duck`(select device, min(day) as day from ${holdings(context, passes)} group by device)`;
  const around = { from: Math.max(from - WINDOW_DAYS, 0), to: to + WINDOW_DAYS };
  const events = snapshot.table('events', {
    ...snapshot.openSpanOf({ ...around, to }),
    upTo: snapshot.state.derivedEpoch,
  });
  return liftIn(snapshot.session, context, today - 1 - WINDOW_DAYS, {
    firstAdds: firstAdds(context),
    firstWidgets: firstOf(duck`surface = 'widget' and kind is not null`),
    firstLists: firstOf(duck`surface = 'widget'`),
    opens: facts(snapshot, 'open', around, duck`debug = ${debug}`),
    seen: union([
      duck`select device, ${snapshot.day()} as day from ${events}`,
      duck`select device, day from ${snapshot.table('closed', { start: around.from * DAY, end: (to + 1) * DAY })}`,
    ]),
  });
}

export async function liftIn(
  session: Session,
  { from, to }: { from: number; to: number },
  lastFollowed: number,
  daily: DeviceDays,
): Promise<Lift> {
  await session.run(duck`
    create temp table devices as
    select device, adds.day as added, lists.day as listed, coalesce(widgets.day, ${2 ** 30}) as had_widget
    from ${daily.firstLists} as lists
    full join ${daily.firstAdds} as adds using (device) left join ${daily.firstWidgets} as widgets using (device)`);
  const { followed, ...leftOut } = await session.row<
    Omit<Lift['leftOut'], 'unmatched'> & { followed: number }
  >(duck`
    select count(*) filter (reason = 0) as hadWidget, count(*) filter (reason = 1) as shortHistory,
      count(*) filter (reason = 2) as shortFollowUp, count(*) filter (reason is null) as followed
    from (
      select list_position([had_widget < added, (listed <= added - ${WINDOW_DAYS}) is not true, added > ${lastFollowed}], true) - 1 as reason
      from devices where added between ${from} and ${to}
    )`);
  const none = { activeDays: null, returnRate: null, weeks: [] };
  if (followed === 0) return { adders: 0, leftOut: { ...leftOut, unmatched: 0 }, ...none };

  await session.run(duck`create temp table cases as ${cases(from, Math.min(to, lastFollowed), daily)}`);
  const effects = await session.rows<Estimate>(EFFECTS);
  const adders = effects.find(({ method }) => method === 'matched')?.size ?? 0;
  const counts = { adders, leftOut: { ...leftOut, unmatched: followed - adders } };
  if (adders < MIN_DEVICES) return { ...counts, ...none };
  return {
    ...counts,
    activeDays: outcomeOf(effects, 'days'),
    returnRate: outcomeOf(effects, 'returns'),
    weeks: await session.rows<Week>(WEEKLY),
  };
}

/**
 * A row for each day with an adder, and each device that added then or could stand in for one that did. `opens` has a
 * bit for each day around it, the earliest lowest. An add is noticed on a day when the app runs, so a fair control ran
 * it that day too.
 */
function cases(from: number, to: number, { opens, seen }: DeviceDays): Sql {
  const [first, size] = [from - WINDOW_DAYS, 2 * WINDOW_DAYS + 1];
  // Days lie in words of 64 bits, and two words hold any window.
  const words = (days: Sql): Sql => duck`(
    select device, (day - ${first}) // 64 - back as word, bit_or(bits::uhugeint << (64 * back)::uhugeint) as bits
    from (
      select device, min(day) as day, bit_or(1::ubigint << ((day - ${first}) % 64)::ubigint) as bits
      from ${days} where day >= ${first} group by device, (day - ${first}) // 64
    ), (values (0), (1)) as copies (back)
    group by all
  )`;
  const window = (bits: Sql): Sql =>
    duck`((coalesce(${bits}, 0) >> ((day - ${from}) % 64)::uhugeint) & ${(1n << BigInt(size)) - 1n + ''}::uhugeint)::ubigint`;
  const isEligible = (day: Sql): Sql => duck`listed <= ${day} - ${WINDOW_DAYS} and had_widget >= ${day}`;
  return duck`
    select device, day, is_adder, opens,
      is_adder or (had_widget > day + ${WINDOW_DAYS} and ${activeDays(duck`seen`, 0, 0)} > 0) as is_fair
    from (
      select devices.device, day, added is not distinct from day as is_adder, had_widget,
        ${window(duck`opens.bits`)} as opens, ${window(duck`seen.bits`)} as seen
      from devices
      join (select distinct added as day from devices where added between ${from} and ${to} and ${isEligible(duck`added`)}) on ${isEligible(duck`day`)}
      left join ${words(opens)} as opens on opens.device = devices.device and opens.word = (day - ${from}) // 64
      left join ${words(seen)} as seen on seen.device = devices.device and seen.word = (day - ${from}) // 64
    )
    where is_adder or (had_widget > day and ${activeDays(duck`seen`, -WINDOW_DAYS, 0)} > 0)`;
}

/** How many bits are set from one day to another, counted from the add. */
function activeDays(bits: Sql, first: number, last: number): Sql {
  return duck`bit_count((${bits} >> ${first + WINDOW_DAYS}) & ${2 ** (last - first + 1) - 1})`;
}

const [OLDER, RECENT, AFTER] = [
  activeDays(duck`opens`, -WINDOW_DAYS, -MATCHED_DAYS - 1),
  activeDays(duck`opens`, -MATCHED_DAYS, -1),
  activeDays(duck`opens`, 1, WINDOW_DAYS),
];

interface Estimate extends Omit<Effect, 'interval'> {
  method: keyof Outcome;
  outcome: 'days' | 'returns';
  size: number;
  error: number;
}

/**
 * Each adder against the mean of the controls in its stratum. One device is a control on many days, and its errors add
 * up, so the variance is taken over each device's whole influence.
 */
function estimate(
  method: string,
  outcome: string,
  [stratum, after, before]: [Sql, Sql, Sql],
  isUsed: Sql,
): Sql {
  return duck`
    with own as not materialized (
      select device, day, is_adder, ${stratum} as stratum, ${after} as after, ${before} as before from cases where ${isUsed}
    ),
    strata as materialized (
      select day, stratum, count(*) filter (is_adder) / count(*) filter (not is_adder) as weight,
        avg(after) filter (not is_adder) as mean, avg(before) filter (not is_adder) as mean_before
      from own group by all having bool_or(is_adder) and bool_or(not is_adder)
    ),
    by_device as materialized (
      select sum(is_adder::integer) as adds, sum(if(is_adder, after, 0)) as after, sum(if(is_adder, mean, 0)) as mean,
        sum(if(is_adder, before - mean_before, 0)) as lead,
        sum(if(is_adder, 1, -weight) * (after - mean - before + mean_before)) as influence
      from own join strata using (day, stratum) group by device
    ),
    means as (
      select sum(adds) as size, sum(after) / size as adders, sum(mean) / size as controls, sum(lead) / size as earlierDifference
      from by_device
    )
    select ${method} as method, ${outcome} as outcome, means.*, adders - controls - earlierDifference as difference,
      (select sqrt(sum((influence - adds * (adders - controls - earlierDifference)) ** 2)) from by_device) / size as error
    from means where size > 0`;
}

const hasAny = (days: Sql): Sql => duck`(${days} > 0)::integer`;

const EFFECTS = duck`from ${union([
  estimate(
    'matched',
    'days',
    [RECENT, AFTER, duck`${OLDER} * ${WINDOW_DAYS / (WINDOW_DAYS - MATCHED_DAYS)}`],
    duck`is_fair`,
  ),
  estimate('matched', 'returns', [RECENT, hasAny(AFTER), hasAny(OLDER)], duck`is_fair`),
  estimate('naive', 'days', [duck`0`, AFTER, duck`0`], duck`true`),
  estimate('naive', 'returns', [duck`0`, hasAny(AFTER), duck`0`], duck`true`),
])}`;

/** Each adder's controls weigh as much as it does. */
const WEEKLY = duck`
  with strata as (
    select day, ${RECENT} as stratum, is_adder, count(*) as size, [${WEEKS.map((week) => {
      const first = 7 * week - (week > 0 ? 6 : 0);
      return duck`avg(${activeDays(duck`opens`, first, first + 6)})`;
    })}] as means
    from cases where is_fair group by all
  )
  select week, weighted_avg(own, size) as adders, weighted_avg(other, size) as controls
  from (
    select adders.size, unnest([${WEEKS}]) as week, unnest(adders.means) as own, unnest(controls.means) as other
    from strata as adders join strata as controls using (day, stratum) where adders.is_adder and not controls.is_adder
  )
  group by week order by week`;

function outcomeOf(estimates: Estimate[], wanted: Estimate['outcome']): Outcome {
  const effectOf = (name: keyof Outcome): Effect => {
    const found = estimates.find(({ method, outcome }) => method === name && outcome === wanted);
    const { adders = 0, controls = 0, earlierDifference = 0, difference = 0, error = 0 } = found ?? {};
    return {
      adders,
      controls,
      earlierDifference,
      difference,
      interval: [difference - Z * error, difference + Z * error],
    };
  };
  return { matched: effectOf('matched'), naive: effectOf('naive') };
}
