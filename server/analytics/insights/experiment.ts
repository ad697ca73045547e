import type { Fragment } from 'postgres';
import { invalid } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { checkHorizon } from '../reports/raw-source';
import { Bitmap, readBitmap, withBitmaps } from '../rollups/device-set';
import type { Slice } from '../rollups/segment-store';
import { devicesByDay, firstDays, is, type InsightContext, unionOver } from './context';
import { readSpan } from './read-span';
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
  unevenSplit: boolean;
  /** False while an arm has too few devices for its rate to mean much. */
  enoughData: boolean;
  /** For a winner, if the rates hold. Null with too little data, or while the best arms are level. */
  devicesNeeded: number | null;
}

/** Rollups know days, not moments. They settle most devices, and raw events settle those whose first day is in doubt. */
export async function experiment(context: InsightContext): Promise<Experiment> {
  await checkHorizon(context, { zone: context.zone, range: context });
  const { design } = context;
  const kind = is('kind', required(context.kind, 'a kind'));
  const exposure = design ? [kind, is('variant', ...design.arms)] : [kind];
  const success = context.goal ? [is('name', context.goal)] : [kind, is('signature', ...context.counted)];
  // An exposure before the start would hide the first one, and a success after the stop would count.
  const [startDay, stopDay] = [
    design && context.from,
    design && design.end < Infinity ? context.to : undefined,
  ];
  const exposures = await readSpan(context, startDay, 'exposures', [kind], ['variant']);
  const successes = await readSpan(context, stopDay, context.goal ? 'goals' : 'taps', success);

  const sent = variantsIn(exposures, context.kind);
  const names = design?.arms ?? sent;
  if (names.length > MAX_VARIANTS)
    throw invalid('kind', `kind: has more than ${MAX_VARIANTS} variants in this range; shorten it`);
  const arms = new Map(names.map((variant): [string, Arm] => [variant, { exposed: 0, converted: 0 }]));
  const ambiguous = withBitmaps(() => {
    const succeeded = devicesByDay(successes, success);
    const shown = [...arms].map(([variant, arm]) => ({
      arm,
      byDay: devicesByDay(exposures, [kind, is('variant', variant)]),
    }));
    const unsettled: AmbiguousDevice[] = [];
    for (const [day, firsts] of firstDays(
      devicesByDay(exposures, exposure),
      readBitmap(context.state.erased),
    )) {
      const later = unionOver(succeeded, { from: day + 1, to: context.to });
      const doubt = Bitmap.and(firsts, succeeded.get(day) ?? new Bitmap()).andNotInPlace(later);
      const members = shown.map(({ arm, byDay }) => ({
        arm,
        devices: Bitmap.and(firsts, byDay.get(day) ?? new Bitmap()),
      }));
      if (day === stopDay) doubt.orInPlace(firsts);
      const once = new Bitmap();
      for (const { devices } of members) {
        doubt.orInPlace(Bitmap.and(once, devices));
        once.orInPlace(devices);
      }
      for (const { arm, devices } of members) {
        arm.exposed += devices.andNotInPlace(doubt).size;
        arm.converted += devices.andCardinality(later);
      }
      const start = Math.max(context.zone.startOf(day), design?.start ?? 0);
      const end = Math.min(context.zone.startOf(day + 1), design?.end ?? Infinity);
      for (const device of doubt.toArray()) unsettled.push({ device, start, end, later: later.has(device) });
      later.dispose();
    }
    return unsettled;
  });

  for (const { variant, converted } of await resolveFromEvents(context, ambiguous)) {
    const arm = arms.get(variant) ?? { exposed: 0, converted: 0 };
    arms.set(variant, { exposed: arm.exposed + 1, converted: arm.converted + Number(converted) });
  }
  // A planned arm that no device has seen holds up a verdict.
  const listed = [...arms].filter(([, { exposed }]) => design ?? exposed > 0);
  // The rollups of the last day also hold what came after the stop.
  const untilStop = exposures.filter(({ period }) => period !== stopDay || period === startDay);
  const others = sent.filter((variant) => !names.includes(variant));
  return {
    ...judge(listed),
    otherVariants: countDevices(context, untilStop, others.slice(0, MAX_VARIANTS)),
  };
}

function countDevices(
  context: InsightContext,
  exposures: Slice[],
  variants: string[],
): Experiment['otherVariants'] {
  const kind = is('kind', required(context.kind, 'a kind'));
  return withBitmaps(() =>
    variants.map((variant) => {
      const devices = unionOver(devicesByDay(exposures, [kind, is('variant', variant)]), context);
      return { variant, devices: devices.andNotInPlace(readBitmap(context.state.erased)).size };
    }),
  )
    .filter(({ devices }) => devices > 0)
    .sort((a, b) => b.devices - a.devices || (a.variant < b.variant ? -1 : 1));
}

function judge(named: [variant: string, arm: Arm][]): Omit<Experiment, 'otherVariants'> {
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

function variantsIn(exposures: Slice[], kind: string | undefined): string[] {
  const variants = new Set<string>();
  for (const { cells } of exposures) {
    const [kinds, arms] = [
      required(cells.columns.kind, 'kinds'),
      required(cells.columns.variant, 'variants'),
    ];
    for (let cell = 0; cell < cells.size; cell++) {
      if (kinds.values[kinds.codes[cell] ?? 0] === kind)
        variants.add(String(arms.values[arms.codes[cell] ?? 0]));
    }
  }
  return [...variants];
}

/** A device's first day, on which it saw two variants, had its only success, or may have come after the stop. */
interface AmbiguousDevice {
  device: number;
  start: number;
  end: number;
  /** Whether it succeeded on a later day. */
  later: boolean;
}

function resolveFromEvents(
  { sql, appId, kind, goal, counted, design }: InsightContext,
  doubts: AmbiguousDevice[],
): PromiseLike<{ variant: string; converted: boolean }[]> {
  const ofKind = sql`s.labels ->> 'kind' = ${kind ?? ''}`;
  const succeeds: Fragment = goal
    ? sql`type = 'goal' and s.labels ->> 'name' = ${goal}`
    : sql`type = 'tap' and ${ofKind} and s.labels ->> 'signature' = any(${counted}::text[])`;
  // The offset keeps this a look-up by device, where the time index would read a day of everyone's events.
  return sql`
    select variant, later or succeeded as converted
    from json_to_recordset(${JSON.stringify(doubts)}::json) as d (device int, start float8, "end" float8, later bool),
    lateral (
      select variant, succeeded from (
        select at, id, case when type = 'refresh' and ${ofKind} then s.labels ->> 'variant' end as variant,
          bool_or(${succeeds}) over (order by at desc, id desc) is true as succeeded
        from (select * from events where app_id = ${appId} and device = d.device and type in ('refresh', 'tap', 'goal') offset 0) as e
        join label_sets as s on s.app_id = ${appId} and s.number = e.labels
        where at >= to_timestamp(d.start / 1000) and at < to_timestamp(d."end" / 1000)
      ) as marked
      where ${design ? sql`variant = any(${design.arms}::text[])` : sql`variant is not null`} order by at, id limit 1
    ) as first`;
}
