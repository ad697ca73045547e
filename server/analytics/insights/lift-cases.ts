// Who is compared with whom: each adder, and on each day with one, the users who could have been in their place.
import { duck, type Sql } from '@/server/storage/duckdb/sql';

/** The `had_widget` of a user who never had one. */
const NEVER = 2 ** 30;

/**
 * After a long absence there is more time for an add to be noticed, so such adders' older days look too quiet, and that
 * passes for an effect. With fewer days than this it outweighs the noise, so users need an open in the matched days.
 */
const DAYS_TO_MATCH_THE_ABSENT = 28;

/** Relations of `user` and `day`. The first three have one row for a user at most. */
export interface UserDays {
  /** With the `segment`. */
  firstAdds: Sql;
  firstWidgets: Sql;
  firstLists: Sql;
  opens: Sql;
  seen: Sql;
  /** One row a day, with its `goals` and `revenue`. */
  spending?: Sql;
  /** Spans of a `segment` that do not overlap within it. Whoever is in none is no control. */
  segments?: Sql;
}

/** The days around an add, counted from it. Only the recent ones before it are matched on. */
export function windowsOf(days: number): Record<'older' | 'recent' | 'after', [first: number, last: number]> {
  const matched = Math.floor(days / 2);
  return { older: [-days, -matched - 1], recent: [-matched, -1], after: [1, days] };
}

/** How many of these days are set, in a number with a bit for each day around an add and the earliest lowest. */
export function daysIn(bits: Sql, days: number, [first, last]: [number, number]): Sql {
  return duck`bit_count((${bits} >> ${first + days}) & ${2 ** (last - first + 1) - 1})`;
}

export function people({ firstLists, firstAdds, firstWidgets }: UserDays): Sql {
  return duck`
    select user, segment, adds.day as added, lists.day as listed, coalesce(widgets.day, ${NEVER}) as had_widget
    from ${firstLists} as lists full join ${firstAdds} as adds using (user) left join ${firstWidgets} as widgets using (user)`;
}

/**
 * Reads the table `people`. It gives a row for each day with an adder, and each user who added then or could stand in
 * for one who did. An add is noticed on a day when the app runs, so a fair control ran it that day too.
 */
export function cases(
  from: number,
  to: number,
  days: number,
  { opens, seen, spending, segments }: UserDays,
): Sql {
  const first = from - days;
  // Days lie in words of 64 bits, and two words hold any window.
  const words = (rows: Sql): Sql => duck`(
    select user, (day - ${first}) // 64 - back as word, bit_or(bits::uhugeint << (64 * back)::uhugeint) as bits
    from (
      select user, min(day) as day, bit_or(1::ubigint << ((day - ${first}) % 64)::ubigint) as bits
      from ${rows} where day >= ${first} group by user, (day - ${first}) // 64
    ), (values (0), (1)) as copies (back)
    group by all
  )`;
  const window = (bits: Sql): Sql =>
    duck`((coalesce(${bits}, 0) >> ((day - ${from}) % 64)::uhugeint) & ${String((1n << BigInt(2 * days + 1)) - 1n)}::uhugeint)::ubigint`;
  const isEligible = (day: Sql): Sql => duck`listed <= ${day} - ${days} and had_widget >= ${day}`;
  const canMatch =
    days >= DAYS_TO_MATCH_THE_ABSENT || duck`${daysIn(duck`opens`, days, windowsOf(days).recent)} > 0`;
  let rows = duck`(
    select user, day, segment, is_adder, opens,
      ${canMatch} and (is_adder or (had_widget > day + ${days} and ${daysIn(duck`seen`, days, [0, 0])} > 0)) as is_fair
    from (
      select people.user, day, segment, added is not distinct from day as is_adder, had_widget,
        ${window(duck`opens.bits`)} as opens, ${window(duck`seen.bits`)} as seen
      from people
      join (select distinct added as day from people where added between ${from} and ${to} and ${isEligible(duck`added`)}) on ${isEligible(duck`day`)}
      left join ${words(opens)} as opens on opens.user = people.user and opens.word = (day - ${from}) // 64
      left join ${words(seen)} as seen on seen.user = people.user and seen.word = (day - ${from}) // 64
    )
    where is_adder or (had_widget > day and ${daysIn(duck`seen`, days, [-days, 0])} > 0)
  )`;
  if (spending) rows = withSpending(rows, spending, days);
  if (!segments) return duck`select * replace (null::varchar as segment) from ${rows}`;
  return duck`
    select own.* replace (if(is_adder, own.segment, span.segment) as segment) from ${rows} as own
    left join ${segments} as span on span.user = if(is_adder, null, own.user) and span.day <= own.day and own.day < span.until
    where is_adder or span.user is not null`;
}

/** Adds the sums of goals and revenue in the older days and in those after, such as `goals_after`. */
function withSpending(rows: Sql, spending: Sql, days: number): Sql {
  const { older, after } = windowsOf(days);
  const sum = (value: Sql, [first, last]: [number, number]): Sql =>
    duck`coalesce(list_sum(list_transform(history, lambda spent: if(spent.day - day between ${first} and ${last}, spent.${value}, 0))), 0)::double`;
  return duck`(
    select * exclude (history), ${sum(duck`goals`, older)} as goals_older, ${sum(duck`goals`, after)} as goals_after,
      ${sum(duck`revenue`, older)} as revenue_older, ${sum(duck`revenue`, after)} as revenue_after
    from ${rows} left join (select user, list(struct_pack(day, goals, revenue) order by day) as history from ${spending} group by user) using (user)
  )`;
}
