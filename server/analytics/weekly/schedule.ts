import type { App } from '@/server/model/app';
import { type Day, DAY, HOUR, mondayOf } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';

/** After the week's end, so that the events of Sunday evening have arrived. */
const SETTLING_TIME = 8 * HOUR;
/** No zone is further ahead of UTC. */
const GREATEST_OFFSET = 14 * HOUR;

/** The last week, from Monday to Sunday, that is due by now. */
export function weekDue({ timezone }: App, now: number): Range {
  const monday = mondayOf(Zone.named(timezone).dayOf(now - SETTLING_TIME));
  return { from: monday - 7, to: monday - 1 };
}

export function nextDue(app: App, now: number): Date {
  return morningOf(app, weekDue(app, now).to + 8);
}

/** When a mail is due in the app's zone, whichever zone `dueAt` was worked out in. */
export function dueInZone(app: App, dueAt: Date): Date {
  return morningOf(app, mondayOf(Math.floor((dueAt.getTime() - SETTLING_TIME + GREATEST_OFFSET) / DAY)));
}

function morningOf({ timezone }: App, monday: Day): Date {
  return new Date(Zone.named(timezone).startOf(monday) + SETTLING_TIME);
}
