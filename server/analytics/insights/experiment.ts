import { isDeviceLabel } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { invalid } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { duck, names, type Sql } from '@/server/storage/duckdb/sql';
import type { Bounds, Snapshot } from '@/server/storage/snapshot';
import { requireRawEvents } from '../reports/closed-days';
import type { InsightContext } from './context';
import { bySegment, dimensionsOf, entries, limitSegments, type Segmented, withSegments } from './segments';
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

interface Verdict {
  variants: Variant[];
  winner: string | null;
  unevenSplit: boolean;
  /** False while an arm has too few devices for its rate to mean much. */
  enoughData: boolean;
  /** For a winner, if the rates hold. Null with too little data, or while the best arms are level. */
  devicesNeeded: number | null;
}

export interface Experiment extends Verdict {
  /** With `by`. */
  rows?: Segmented<Verdict>[];
  /** Those that devices send for this kind, but that are no arm, such as a misspelt one. The largest comes first. */
  otherVariants: { variant: string; devices: number }[];
  /** So many events are yet to be counted that no winner is named. */
  countingBehind: boolean;
}

type Counted = Arm & { segment: Label; variant: string };

/** A device is in the arm that it was first shown, and converts with any success after that. */
export async function experiment(context: InsightContext): Promise<Experiment> {
  const { snapshot, design, debug, goal, counted, by } = context;
  const { session } = snapshot;
  requireRawEvents(snapshot, context.from);
  const kind = required(context.kind, 'a kind');
  const days = snapshot.openSpanOf(context);
  const span = {
    start: Math.max(days.start, design?.start ?? 0),
    end: Math.min(days.end, design?.end ?? Infinity),
  };
  const events = (type: string, condition: Sql): Sql => duck`(
    select *, ${snapshot.day(span)} as day from ${snapshot.table('events', { types: [type], ...span, upTo: snapshot.state.derivedEpoch })}
    where debug = ${debug} and ${condition}
  )`;
  const exposures = events('refresh', duck`kind = ${kind} and variant is not null`);
  const successes = goal
    ? events('goal', duck`name = ${goal}`)
    : events('tap', duck`kind = ${kind} and signature in (${counted})`);
  const isArm = design ? duck`variant in (${design.arms})` : duck`true`;

  const labels = names(['day', ...dimensionsOf(context).filter(isDeviceLabel)]);
  await session.run(duck`
    create temp table shown as
    select device, variant, min((time, id)) as first, null::integer as user, unnest(arg_min(struct_pack(${labels}), ${labels.length > 1 ? duck`(time, id)` : duck`time`}))
    from ${exposures} group by device, variant`);
  const members = entries(withSegments(context, duck`(from shown where ${isArm})`), 'device', duck`first`, [
    duck`variant, first`,
  ]);
  await session.run(duck`
    create temp table members as
    select segment, variant, count(*) as exposed, count(*) filter (last_success > first) as converted
    from ${members} left join (select device, max((time, id)) as last_success from ${successes} group by device) using (device) group by all`);
  await limitSegments(context, duck`members`);
  const sent = await session.rows<{ variant: string; devices: number }>(duck`
    select variant, count(*) as devices from shown where ${design ? duck`not ${isArm}` : true}
    group by variant order by devices desc, variant limit ${MAX_VARIANTS + 1}`);
  if (!design && sent.length > MAX_VARIANTS)
    throw invalid('kind', `kind: has more than ${MAX_VARIANTS} variants in this range; shorten it`);

  const found = await session.rows<Counted>(duck`from members`);
  // A planned arm that no device has seen holds up a verdict.
  const arms = design?.arms ?? [...new Set(found.map(({ variant }) => variant))];
  const countingBehind = isBehind(snapshot, span);
  const verdictOn = (own: Counted[]): Verdict => ({
    ...judge(arms, own, design?.weights),
    ...(countingBehind && { winner: null }),
  });
  return {
    ...verdictOn(found),
    ...(by && { rows: bySegment(context, found, ({ exposed }) => exposed, verdictOn) }),
    countingBehind,
    otherVariants: design ? sent.slice(0, MAX_VARIANTS) : [],
  };
}

/** A busy app always has a few events waiting. Past a small share, they could be all of one arm's successes. */
export function isBehind(snapshot: Snapshot, span: Bounds): boolean {
  const counted = snapshot.partsOf('events', span).reduce((sum, { rows }) => sum + rows, 0);
  return snapshot.isRebuilding || snapshot.pendingEvents > MAX_PENDING_SHARE * counted;
}

function judge(variants: string[], found: Counted[], weights: number[] | undefined): Verdict {
  const planned = variants.map((variant) => {
    const total = (count: keyof Arm): number =>
      found.reduce((sum, row) => sum + (row.variant === variant ? row[count] : 0), 0);
    return { variant, exposed: total('exposed'), converted: total('converted') };
  });
  const arms = planned.toSorted((a, b) => (a.variant < b.variant ? -1 : 1));
  return {
    variants: arms.map((arm) =>
      arm.exposed === 0
        ? { ...arm, rate: 0, interval: [0, 1] }
        : { ...arm, rate: arm.converted / arm.exposed, interval: wilsonInterval(arm) },
    ),
    winner: sureWinner(arms)?.variant ?? null,
    unevenSplit: isUneven(
      planned.map(({ exposed }) => exposed),
      weights,
    ),
    enoughData: hasEnoughData(arms),
    devicesNeeded: devicesStillNeeded(arms),
  };
}
