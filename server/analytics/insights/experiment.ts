import { invalid } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import type { Bounds, Snapshot } from '@/server/storage/snapshot';
import { requireRawEvents } from '../reports/closed-days';
import type { InsightContext } from './context';
import {
  type Arm,
  devicesStillNeeded,
  hasEnoughData,
  type Interval,
  isUneven,
  sureWinner,
  wilsonInterval,
} from './statistics';

export const MAX_VARIANTS = 30;
const MAX_PENDING_SHARE = 0.001;

interface Variant extends Arm {
  variant: string;
  rate: number;
  interval: Interval;
}

export interface Experiment {
  variants: Variant[];
  /** Those that devices send for this kind, but that are no arm, such as a misspelt one. The largest comes first. */
  otherVariants: { variant: string; devices: number }[];
  winner: string | null;
  /** So many events are yet to be counted that no winner is named. */
  countingBehind: boolean;
  unevenSplit: boolean;
  /** False while an arm has too few devices for its rate to mean much. */
  enoughData: boolean;
  /** For a winner, if the rates hold. Null with too little data, or while the best arms are level. */
  devicesNeeded: number | null;
}

/** A device is in the arm that it was first shown, and converts with any success after that. */
export async function experiment(context: InsightContext): Promise<Experiment> {
  const { snapshot, design, debug, goal, counted } = context;
  requireRawEvents(snapshot, context.from);
  const kind = required(context.kind, 'a kind');
  const days = snapshot.openSpanOf(context);
  const span = {
    start: Math.max(days.start, design?.start ?? 0),
    end: Math.min(days.end, design?.end ?? Infinity),
  };
  const events = (type: string, condition: Sql): Sql => duck`(
    from ${snapshot.table('events', { types: [type], ...span, upTo: snapshot.state.derivedEpoch })} where debug = ${debug} and ${condition}
  )`;
  const exposures = events('refresh', duck`kind = ${kind} and variant is not null`);
  const successes = goal
    ? events('goal', duck`name = ${goal}`)
    : events('tap', duck`kind = ${kind} and signature in (${counted})`);
  const isArm = design ? duck`variant in (${design.arms})` : duck`true`;

  const sent = await snapshot.session.rows<Arm & { variant: string; isArm: boolean; devices: number }>(duck`
    select variant, ${isArm} as isArm, count(*) as devices, count(*) filter (is_first) as exposed,
      count(*) filter (is_first and last_success > first) as converted
    from (
      select *, first = min(first) filter (${isArm}) over (partition by device) as is_first
      from (select device, variant, min((time, id)) as first from ${exposures} group by all)
    )
    left join (select device, max((time, id)) as last_success from ${successes} group by device) using (device)
    group by all order by isArm desc, devices desc, variant limit ${(design?.arms.length ?? 1) + MAX_VARIANTS}`);
  if (!design && sent.length > MAX_VARIANTS)
    throw invalid('kind', `kind: has more than ${MAX_VARIANTS} variants in this range; shorten it`);

  // A planned arm that no device has seen holds up a verdict.
  const names = design?.arms ?? sent.flatMap(({ variant, exposed }) => (exposed > 0 ? variant : []));
  const verdict = judge(
    names.map((name) => {
      const { exposed = 0, converted = 0 } = sent.find(({ variant }) => variant === name) ?? {};
      return [name, { exposed, converted }];
    }),
  );
  const countingBehind = isBehind(snapshot, span);
  return {
    ...verdict,
    ...(countingBehind && { winner: null }),
    countingBehind,
    otherVariants: sent
      .flatMap(({ variant, isArm, devices }) => (isArm ? [] : { variant, devices }))
      .slice(0, MAX_VARIANTS),
  };
}

/** A busy app always has a few events waiting. Past a small share, they could be all of one arm's successes. */
function isBehind(snapshot: Snapshot, span: Bounds): boolean {
  const counted = snapshot.partsOf('events', span).reduce((sum, { rows }) => sum + rows, 0);
  return snapshot.isRebuilding || snapshot.pendingEvents > MAX_PENDING_SHARE * counted;
}

function judge(named: [variant: string, arm: Arm][]): Omit<Experiment, 'otherVariants' | 'countingBehind'> {
  const arms = named.toSorted(([a], [b]) => (a < b ? -1 : 1)).map(([variant, arm]) => ({ variant, ...arm }));
  return {
    variants: arms.map((arm) =>
      arm.exposed === 0
        ? { ...arm, rate: 0, interval: [0, 1] }
        : { ...arm, rate: arm.converted / arm.exposed, interval: wilsonInterval(arm) },
    ),
    winner: sureWinner(arms)?.variant ?? null,
    unevenSplit: isUneven(arms.map(({ exposed }) => exposed)),
    enoughData: hasEnoughData(arms),
    devicesNeeded: devicesStillNeeded(arms),
  };
}
