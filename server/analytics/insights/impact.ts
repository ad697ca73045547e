// Reads a randomised test. Users keep the arm that they entered, whatever they did, so the arms differ by chance alone.
import { AMOUNT_UNITS } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { invalid } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { inOrder } from '@/server/storage/derive/order';
import { duck, name, type Sql } from '@/server/storage/duckdb/sql';
import { withUsers } from '@/server/storage/users';
import { revenueMeta, type RevenueMeta, revenueSum } from '../reports/revenue';
import { factsOfUsers, holdings, type InsightContext, isSubject } from './context';
import { isBehind, MAX_VARIANTS } from './experiment';
import {
  type Effect,
  effectOf,
  type Outcome,
  OUTCOMES,
  type Sample,
  sequentialInterval,
  winnerOf,
} from './impact-effects';
import { bySegment, dimensionsOf, entries, limitSegments, type Segmented, withSegments } from './segments';
import { type Interval, isUneven } from './statistics';

export interface ImpactRow {
  /** Means for each user. */
  arms: ({ variant: string; users: number } & Record<Outcome, number>)[];
  /** Only a recorded test has `sequentialInterval` and `winner`, since they need a start that was fixed beforehand. */
  effects: (Effect & { sequentialInterval?: Interval | null })[];
  winner?: string | null;
}

export interface Impact {
  rows: Segmented<ImpactRow>[];
  /** Null while nobody has entered. */
  control: string | null;
  days: number;
  /** Users who were later seen in another arm. They keep their first. */
  mixed: number;
  /** Users who are left out until all their days have passed. */
  tooRecent: number;
  /** How many have entered each arm, with those who are too recent. In a recorded test, also variants that are no arm. */
  entered: { variant: string; users: number }[];
  /** The arms' sizes do not fit a recorded test's weights. */
  unevenSplit: boolean;
  /** It is split or filtered. Among many segments, some differ by chance. */
  segmentsChosenAfterwards: boolean;
  /** So many events are yet to be counted that no winner is named. */
  countingBehind: boolean;
  meta: RevenueMeta;
}

type Entered = { variant: string } & Record<'everyone' | 'users' | 'mixed' | 'tooRecent', number>;

export async function impact(context: InsightContext): Promise<Impact> {
  const { app, snapshot, design, days, from, to, today } = context;
  const { session } = snapshot;
  const isArm = design ? duck`variant in (${design.arms})` : duck`true`;
  await session.run(duck`create temp table entrants as ${entrants(context)}`);
  const entered = await session.rows<Entered>(duck`
    select variant, count(*) as everyone, count(*) filter (passes) as users,
      count(*) filter (passes and ${isArm} and is_mixed) as mixed, count(*) filter (passes and ${isArm} and day + ${days} >= ${today}) as tooRecent
    from entrants group by variant order by bool_or(${isArm}) desc, variant limit ${2 * MAX_VARIANTS}`);
  const control = controlOf(
    context,
    entered.map(({ variant }) => variant),
  );

  await session.run(
    duck`create temp table followed as from entrants where passes and ${isArm} and day + ${days} < ${today}`,
  );
  await limitSegments(context, duck`followed`);
  const afterEntry = (type: 'open' | 'goal'): Sql => duck`(
    select fact.* from ${factsOfUsers(context, type, { from: from + 1, to: to + days })} as fact
    join followed using (user) where fact.day between followed.day + 1 and followed.day + ${days}
  )`;
  await session.run(duck`
    create temp table spent as select user, currency, sum(count) as count, sum(amount) as amount from ${afterEntry('goal')} group by all`);
  const samples = await session.rows<Sample & { segment: Label }>(
    samplesSql(context, afterEntry('open'), control),
  );

  const countingBehind = isBehind(snapshot, snapshot.openSpanOf({ from, to: to + days }));
  const total = (count: 'mixed' | 'tooRecent'): number => entered.reduce((sum, arm) => sum + arm[count], 0);
  const sizes = design?.arms.map((arm) => entered.find(({ variant }) => variant === arm)?.everyone ?? 0);
  return {
    rows: bySegment(
      context,
      samples,
      ({ users }) => users,
      (own) => rowOf(own, control, design?.arms.length, countingBehind),
    ),
    control,
    days,
    mixed: total('mixed'),
    tooRecent: total('tooRecent'),
    entered: entered.map(({ variant, users }) => ({ variant, users })),
    unevenSplit: sizes !== undefined && isUneven(sizes, design?.weights),
    segmentsChosenAfterwards: dimensionsOf(context).length > 0,
    countingBehind,
    meta: await revenueMeta(session, [{ app, goals: duck`spent` }]),
  };
}

/** The users whose first exposure lies in the range, with its `day`, `variant` and `segment`, and whether it `passes`. */
function entrants(context: InsightContext): Sql {
  const { snapshot, debug, design, from, to } = context;
  const exposures = duck`(
    from ${inOrder(snapshot, 'exposure', snapshot.state.derivedEpoch)}
    where debug = ${debug} and experiment = ${required(context.experiment, 'an experiment')}
  )`;
  // A closed day has no times, and counts whole.
  const isInTime = design
    ? duck`(time < ${design.start} or time >= ${Math.min(design.end, Number.MAX_SAFE_INTEGER)}) is not true`
    : true;
  return duck`
    with exposures as materialized (
      select user, day, time, sequence, variant, segment, is_wanted as passes, true as is_wanted from ${withSegments(context, exposures)}
    )
    select user, segment, day, variant, passes, is_mixed
    from ${entries(duck`exposures`, 'user', duck`sequence`, [duck`day, time, variant, passes`])}
    join (select user, min(variant) <> max(variant) as is_mixed from exposures group by user) using (user)
    where day between ${from} and ${to} and ${isInTime}`;
}

function controlOf({ design, control }: InsightContext, variants: string[]): string | null {
  if (design || variants.length === 0) return control ?? null;
  if (variants.length > MAX_VARIANTS)
    throw invalid('experiment', `experiment: has more than ${MAX_VARIANTS} variants in this range`);
  if (control === undefined)
    return variants.find((variant) => /^(control|holdout)$/i.test(variant)) ?? variants[0] ?? null;
  if (variants.length > 1 && !variants.includes(control))
    throw invalid(
      'control',
      `control: nobody entered that arm in this range; use one of ${variants.join(', ')}`,
    );
  return control;
}

function samplesSql(context: InsightContext, opens: Sql, control: string | null): Sql {
  const { app, snapshot, days } = context;
  const widgets = withUsers(
    snapshot,
    duck`(from ${holdings(context, isSubject(context))} where is_live)`,
    [],
    { areSpans: true },
  );
  const moments = OUTCOMES.map((outcome) => {
    const [value, unit] = [name(outcome), outcome === 'revenue' ? AMOUNT_UNITS.goal : 1];
    return duck`struct_pack(
      mean := sum(${value}) / count(*) / ${unit}, variance := var_samp(${value}) / ${unit ** 2}, covariance := covar_samp(${value}, adoption) / ${unit}
    ) as ${value}`;
  });
  return duck`
    with outcomes as (
      select segment, variant, (adopters.user is not null)::integer as adoption, coalesce(days, 0) as activeDays,
        coalesce(goals, 0) as goals, coalesce(revenue, 0) as revenue
      from followed
      left join (
        select distinct user from ${widgets} as held join followed using (user)
        where held.day <= followed.day + ${days} and held.until > followed.day + 1
      ) as adopters on adopters.user = followed.user
      left join (select user, count(distinct day) as days from ${opens} group by user) as active on active.user = followed.user
      left join (select user, sum(count) as goals, ${revenueSum(app)} as revenue from spent group by user) as buyers on buyers.user = followed.user
    )
    select segment, variant, count(*) as users, ${moments} from outcomes group by segment, variant order by variant <> ${control}, variant`;
}

function rowOf(
  samples: Sample[],
  control: string | null,
  plannedArms: number | undefined,
  isBehindNow: boolean,
): ImpactRow {
  const base = samples.find(({ variant }) => variant === control);
  const effects = samples.flatMap((arm) =>
    base && arm !== base
      ? OUTCOMES.map((outcome) => ({
          ...effectOf(arm, base, outcome),
          ...(plannedArms && { sequentialInterval: sequentialInterval(arm, base, outcome, plannedArms) }),
        }))
      : [],
  );
  return {
    arms: samples.map(({ variant, users, adoption, activeDays, goals, revenue }) => ({
      variant,
      users,
      adoption: adoption.mean,
      activeDays: activeDays.mean,
      goals: goals.mean,
      revenue: revenue.mean,
    })),
    effects,
    ...(plannedArms && { winner: isBehindNow ? null : winnerOf(samples, plannedArms) }),
  };
}
