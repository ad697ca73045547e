import { and, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { weeklyMails } from '@/db/schema/dashboard';
import type { App } from '@/server/model/app';
import { randomId } from '@/server/platform/random-id';
import { HOUR, mondayOf } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';

/** After the week's end, so that the events of Sunday evening have arrived. */
const SETTLING_TIME = 8 * HOUR;

/** The last week, from Monday to Sunday, that is due by now. */
export function weekDue({ timezone }: App, now: number): Range {
  const monday = mondayOf(Zone.named(timezone).dayOf(now - SETTLING_TIME));
  return { from: monday - 7, to: monday - 1 };
}

export function nextDue(app: App, now: number): Date {
  return new Date(Zone.named(app.timezone).startOf(weekDue(app, now).to + 8) + SETTLING_TIME);
}

export async function isSubscribed(db: Db, app: App, userId: string): Promise<boolean> {
  return (
    (await db.$count(weeklyMails, and(eq(weeklyMails.appId, app.id), eq(weeklyMails.userId, userId)))) > 0
  );
}

export async function setSubscribed(db: Db, app: App, userId: string, subscribed: boolean): Promise<void> {
  const fields = { appId: app.id, userId, token: randomId(40), dueAt: nextDue(app, Date.now()) };
  if (subscribed) await db.insert(weeklyMails).values(fields).onConflictDoNothing();
  else await db.delete(weeklyMails).where(and(eq(weeklyMails.appId, app.id), eq(weeklyMails.userId, userId)));
}

/** A link that has been used before, or never existed, stops nothing and is no error. */
export async function unsubscribe(db: Db, token: string): Promise<void> {
  if (/^\w+$/.test(token)) await db.delete(weeklyMails).where(eq(weeklyMails.token, token));
}
