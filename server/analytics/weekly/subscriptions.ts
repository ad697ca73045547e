import { and, eq, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { weeklyMails } from '@/db/schema/dashboard';
import type { App } from '@/server/model/app';
import { randomId } from '@/server/platform/random-id';
import { dueInZone, nextDue } from './schedule';

export const UNKNOWN_LINK =
  "Nothing was stopped, because the link is cut short or out of date. Use the link in the newest mail, or turn the mail off in the app's settings.";

const TOKEN = /^\w+$/;

export async function isSubscribed(db: Db, app: App, userId: string): Promise<boolean> {
  const isOwn = and(eq(weeklyMails.appId, app.id), eq(weeklyMails.userId, userId));
  return (await db.$count(weeklyMails, and(isOwn, eq(weeklyMails.subscribed, true)))) > 0;
}

export async function setSubscribed(db: Db, app: App, userId: string, subscribed: boolean): Promise<void> {
  await db
    .insert(weeklyMails)
    .values({ appId: app.id, userId, subscribed, token: randomId(40), dueAt: nextDue(app, Date.now()) })
    .onConflictDoUpdate({
      target: [weeklyMails.appId, weeklyMails.userId],
      // Turning it on again brings neither a week that was missed nor one that was sent.
      set: { subscribed, dueAt: sql`greatest(${weeklyMails.dueAt}, excluded.due_at)` },
      setWhere: eq(weeklyMails.subscribed, !subscribed),
    });
}

/** Moves each mail to the morning of the same Monday in the app's new zone. */
export async function rescheduleMails(db: Db, app: App): Promise<void> {
  const isOwn = eq(weeklyMails.appId, app.id);
  for (const { dueAt } of await db
    .selectDistinct({ dueAt: weeklyMails.dueAt })
    .from(weeklyMails)
    .where(isOwn)) {
    await db
      .update(weeklyMails)
      .set({ dueAt: dueInZone(app, dueAt) })
      .where(and(isOwn, eq(weeklyMails.dueAt, dueAt)));
  }
}

/** By the token in a mail's link. */
export async function findSubscription(
  db: Db,
  token: string,
): Promise<{ appId: number; appName: string; subscribed: boolean } | undefined> {
  if (!TOKEN.test(token)) return undefined;
  const [subscription] = await db
    .select({ appId: apps.id, appName: apps.name, subscribed: weeklyMails.subscribed })
    .from(weeklyMails)
    .innerJoin(apps, eq(apps.id, weeklyMails.appId))
    .where(eq(weeklyMails.token, token));
  return subscription;
}

/** Says whether the mail is now stopped, which it also is if it was before. */
export async function unsubscribe(db: Db, token: string): Promise<boolean> {
  if (!TOKEN.test(token)) return false;
  const stopped = await db
    .update(weeklyMails)
    .set({ subscribed: false })
    .where(eq(weeklyMails.token, token))
    .returning();
  return stopped.length > 0;
}
