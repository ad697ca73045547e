// Days before an app's horizon are closed: their raw events are dropped, and their rollups are final.
import type { Query } from '@/db/connect';
import { type Day, DAY, HOUR } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { BOOT_GRACE } from './install-facts';

export interface Horizon {
  /** The first open day. */
  day: Day;
  /** When that day began, in the zone that the app had then. */
  at: number;
  /** The days before this one were closed before `OPENS_LAYOUT`. */
  opensFrom?: Day;
}

/** Lets an event that was only just young enough reach the fold before its day closes. */
const LEEWAY = HOUR;

/** Where this retention puts the horizon now. */
export function horizonFor(timezone: string, retentionDays: number): Horizon {
  const zone = Zone.named(timezone);
  const day = zone.dayOf(Date.now() - retentionDays * DAY - LEEWAY);
  return { day, at: zone.startOf(day) };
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
