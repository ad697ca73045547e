// Compares users who added a widget with like users who did not. They chose to, so this is no proof of a cause.
import { AMOUNT_UNITS, isDeviceLabel } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { groupBy } from '@/server/platform/group-by';
import { DAY } from '@/server/platform/time/days';
import { joinSpans } from '@/server/storage/derive/spans';
import type { Session } from '@/server/storage/duckdb/session';
import { duck, type Sql, union } from '@/server/storage/duckdb/sql';
import { withUsers } from '@/server/storage/users';
import { revenueMeta, type RevenueMeta, revenueSum } from '../reports/revenue';
import { factsOfUsers, firstAdds, holdings, type InsightContext } from './context';
import { cases, people, type UserDays } from './lift-cases';
import { type Estimate, estimates, type Method, type OutcomeName, type Week, weekly } from './lift-estimates';
import { bySegment, dimensionsOf, limitSegments, type Segmented, withSegments } from './segments';
import { type Interval, MIN_SAMPLE, Z } from './statistics';

type Effect = Pick<Estimate, 'adders' | 'controls' | 'earlierDifference' | 'difference'> & {
  interval: Interval;
};

type Outcome = Record<Method, Effect>;

/** An outcome is null with too few adders. Goals and revenue also need a `goal`. */
export interface Comparison extends Record<OutcomeName, Outcome | null> {
  /** Adders who could be followed and matched. */
  adders: number;
  /** The other users with a first add in the range, by the first reason that applies. */
  leftOut: Record<'hadWidget' | 'shortHistory' | 'shortFollowUp' | 'unmatched', number>;
  /** Empty with too few. */
  weeks: Week[];
}

export interface Lift extends Comparison {
  days: number;
  /** With `by`. */
  rows?: Segmented<Comparison>[];
  meta: RevenueMeta;
}

export async function lift(context: InsightContext): Promise<Lift> {
  const { app, snapshot, from, to, days, goal, today } = context;
  const { session } = snapshot;
  const ofUsers = (passes: Sql): Sql =>
    withUsers(snapshot, holdings(context, passes), [], { areSpans: true });
  const firstOf = (passes: Sql): Sql =>
    duck`(select user, min(day) as day from ${ofUsers(passes)} group by user)`;
  const around = { from: Math.max(from - days, 0), to: to + days };
  const events = snapshot.table('events', {
    ...snapshot.openSpanOf({ ...around, to }),
    upTo: snapshot.state.derivedEpoch,
  });
  const seen = union([
    duck`select distinct device, ${snapshot.day()} as day from ${events}`,
    duck`select distinct device, day from ${snapshot.table('closed', { start: around.from * DAY, end: (to + 1) * DAY })}`,
  ]);
  const goals = factsOfUsers(context, 'goal', around);
  const lists = holdings(context, duck`surface = 'widget'`, dimensionsOf(context).filter(isDeviceLabel));
  const wanted = duck`(from ${withSegments(context, lists, { areSpans: true })} where is_wanted)`;

  await session.run(duck`create temp table adders as from ${firstAdds(context, 'user')}`);
  await limitSegments(context, duck`adders`);
  const { whole, rows } = await liftIn(session, context, today - 1 - days, {
    firstAdds: duck`(from adders)`,
    firstWidgets: firstOf(duck`surface = 'widget' and kind is not null`),
    firstLists: firstOf(duck`surface = 'widget'`),
    opens: factsOfUsers(context, 'open', around),
    seen: withUsers(snapshot, duck`(select *, null::integer as user from ${seen})`),
    spending:
      goal === undefined
        ? undefined
        : duck`(select user, day, sum(count)::double as goals, ${revenueSum(app)} / ${AMOUNT_UNITS.goal} as revenue from ${goals} group by user, day)`,
    segments: dimensionsOf(context).length > 0 ? joinSpans(wanted, [duck`user`, duck`segment`]) : undefined,
  });
  return {
    ...whole,
    days,
    rows,
    meta: await revenueMeta(session, [
      { app, goals: goal === undefined ? duck`(from ${goals} limit 0)` : goals },
    ]),
  };
}

type Counts = Omit<Comparison['leftOut'], 'unmatched'> & { segment: Label; followed: number };

export async function liftIn(
  session: Session,
  { from, to, days, by }: Pick<InsightContext, 'from' | 'to' | 'days' | 'by'>,
  lastFollowed: number,
  daily: UserDays,
): Promise<{ whole: Comparison; rows?: Segmented<Comparison>[] }> {
  await session.run(duck`create temp table people as ${people(daily)}`);
  const counts = await session.rows<Counts>(duck`
    select segment, count(*) filter (reason = 0) as hadWidget, count(*) filter (reason = 1) as shortHistory,
      count(*) filter (reason = 2) as shortFollowUp, count(*) filter (reason is null) as followed
    from (
      select segment, list_position([had_widget < added, (listed <= added - ${days}) is not true, added > ${lastFollowed}], true) - 1 as reason
      from people where added between ${from} and ${to}
    )
    group by segment`);

  const found: Found = { matched: [], naive: [], weeks: [] };
  if (counts.some(({ followed }) => followed > 0)) {
    await session.run(
      duck`create temp table cases as ${cases(from, Math.min(to, lastFollowed), days, daily)}`,
    );
    const outcomes: OutcomeName[] = [
      'activeDays',
      'returnRate',
      ...(daily.spending ? (['goals', 'revenue'] as const) : []),
    ];
    found.matched = await session.rows(estimates(duck`cases`, 'matched', outcomes, days));
    found.naive = await session.rows(estimates(duck`cases`, 'naive', outcomes, days));
    found.weeks = await session.rows(weekly(duck`cases`, days));
  }
  const rows =
    by &&
    bySegment(
      { by },
      counts,
      ({ followed }) => followed,
      (own) => compare(own, found),
    );
  return { whole: compare(counts, found), rows };
}

interface Found extends Record<Method, Estimate[]> {
  weeks: (Week & { segment: Label })[];
}

/** Several segments are one sample in which each adder was matched within their own, so their means weigh by adders. */
function compare(counts: Counts[], found: Found): Comparison {
  const total = (count: Exclude<keyof Counts, 'segment'>): number =>
    counts.reduce((sum, row) => sum + row[count], 0);
  const isOwn = ({ segment }: { segment: Label }): boolean => counts.some((row) => row.segment === segment);
  const sizes = new Map(found.matched.filter(isOwn).map(({ segment, size }) => [segment, size]));
  const adders = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  const outcomeOf = (wanted: OutcomeName): Outcome | null => {
    const of = (method: Method): Estimate[] =>
      found[method].filter((each) => isOwn(each) && each.outcome === wanted);
    return adders >= MIN_SAMPLE && of('matched').length > 0
      ? { matched: pooled(of('matched')), naive: pooled(of('naive')) }
      : null;
  };
  const weeks = adders >= MIN_SAMPLE ? [...groupBy(found.weeks.filter(isOwn), ({ week }) => week)] : [];
  const meanOf = (own: Found['weeks'], group: 'adders' | 'controls'): number =>
    own.reduce((sum, row) => sum + row[group] * ((sizes.get(row.segment) ?? 0) / adders), 0);
  return {
    adders,
    leftOut: {
      hadWidget: total('hadWidget'),
      shortHistory: total('shortHistory'),
      shortFollowUp: total('shortFollowUp'),
      unmatched: total('followed') - adders,
    },
    activeDays: outcomeOf('activeDays'),
    returnRate: outcomeOf('returnRate'),
    goals: outcomeOf('goals'),
    revenue: outcomeOf('revenue'),
    weeks: weeks.map(([week, own]) => ({
      week,
      adders: meanOf(own, 'adders'),
      controls: meanOf(own, 'controls'),
    })),
  };
}

function pooled(parts: Estimate[]): Effect {
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  const mean = (field: Exclude<keyof Effect, 'interval'>): number =>
    parts.reduce((sum, part) => sum + part[field] * (part.size / size), 0);
  const spread = Z * Math.hypot(...parts.map((part) => part.error * (part.size / size)));
  return {
    adders: mean('adders'),
    controls: mean('controls'),
    earlierDifference: mean('earlierDifference'),
    difference: mean('difference'),
    interval: [mean('difference') - spread, mean('difference') + spread],
  };
}
