// Days before an app's horizon are closed: their raw events are dropped, and their facts are final.
import { type Day, DAY, HOUR, MINUTE } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';

export interface Horizon {
  /** The first open day. */
  day: Day;
  /** When that day began, in the zone that the app had then. */
  at: number;
  /** The days before this one were closed by release 0.1.0, which kept less. */
  opensFrom?: Day;
}

/** iOS reports no widgets just after boot. An empty list that is contradicted this soon was that. */
export const BOOT_GRACE = 10 * MINUTE;

/** Lets an event that was only just young enough be flushed before its day closes. */
const LEEWAY = HOUR;

/** Where this retention puts the horizon now. */
export function horizonFor(timezone: string, retentionDays: number): Horizon {
  const zone = Zone.named(timezone);
  const day = zone.dayOf(Date.now() - retentionDays * DAY - LEEWAY);
  return { day, at: zone.startOf(day) };
}

/** The first day that has all its raw events. After a change of zone, the horizon lies within a day. */
export function firstRawDay(zone: Zone, { day, at }: Horizon): Day {
  return zone.startOf(day) === at ? day : Math.max(day, zone.dayOf(at)) + 1;
}

/** A list just after the horizon could cancel an empty one just before it, and so change a closed day. */
export function earliestAccepted(horizon: Horizon): number {
  return horizon.at + BOOT_GRACE;
}
