// Days before an app's horizon are closed: their raw events are dropped, and their rollups are final.
import type { Query } from '@/db/connect';
import type { Day } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { BOOT_GRACE } from './install-facts';
import type { AppGeneration } from './segment-store';
import { type Grain, GRAINS, streamOf } from './streams';

export interface Horizon {
  /** The first open day. */
  day: Day;
  /** When that day began, in the zone that the app had then. */
  at: number;
}

/** The day that a fact counts on, or undefined if that day is closed. */
export function openDayIn(timezone: string, horizon: Horizon | null): (at: number) => Day | undefined {
  const zone = Zone.named(timezone);
  if (!horizon) return (at) => zone.dayOf(at);
  // After a change of zone, a kept event could otherwise fall on a closed day, and count again with each rebuild.
  return (at) => (at < horizon.at ? undefined : Math.max(zone.dayOf(at), horizon.day));
}

/** The first day on which raw events give what the rollups give. */
export function firstRawDay(zone: Zone, { day, at }: Horizon): Day {
  return zone.startOf(day) === at ? day : Math.max(day, zone.dayOf(at)) + 1;
}

/** A list just after the horizon could cancel an empty one just before it, and so change a closed day. */
export function earliestAccepted(horizon: Horizon): number {
  return horizon.at + BOOT_GRACE;
}

export async function readHorizon(sql: Query, appId: number): Promise<Horizon | null> {
  const [row] = await sql<
    { horizon: Horizon | null }[]
  >`select horizon from fold_states where app_id = ${appId}`;
  return row?.horizon ?? null;
}

/** Notes what the grain numbers of closed days mean, for a later layout to find them by. */
export async function noteClosedGrains(sql: Query, appId: number): Promise<void> {
  await sql`update fold_states set closed_grains = ${JSON.stringify(GRAINS)} where app_id = ${appId}`;
}

/** Copies the closed days, which no rebuild can make again, into the next generation. */
export async function carryClosedDays(
  sql: Query,
  { appId, generation }: AppGeneration,
  day: Day,
): Promise<void> {
  const [row] = await sql<
    { grains: Grain[] }[]
  >`select closed_grains as grains from fold_states where app_id = ${appId}`;
  const pairs = GRAINS.map((grain) => ({ heir: grain.id, grain: sourceOf(grain, row?.grains ?? [])?.id }));
  await sql`
    insert into segments (app_id, generation, debug, grain, day, cells, devices)
    select app_id, generation + 1, debug, heir, day, cells, devices
    from segments join json_to_recordset(${JSON.stringify(pairs)}::json) as pairs (heir int2, grain int2) using (grain)
    where app_id = ${appId} and generation = ${generation} and day >= 0 and day < ${day}`;
  await noteClosedGrains(sql, appId);
}

/**
 * A finer grain can stand in for a coarser one, unless it toggles: toggles cancel cell by cell. Nor can a packed or
 * retired grain, which only some of the days have.
 */
function sourceOf({ stream, facets }: Grain, stored: Grain[]): Grain | undefined {
  const able = stored.filter(
    (old) => old.stream === stream && facets.every((facet) => old.facets.includes(facet)),
  );
  const same = able.find((old) => old.facets.length === facets.length);
  return same ?? (streamOf(stream).devices === 'toggle' ? undefined : able.find(({ form }) => !form));
}
