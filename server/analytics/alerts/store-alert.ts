import { and, eq, isNull, ne } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { alertChannels, alertDeliveries, alerts } from '@/db/schema/alerts';
import { memberships, users } from '@/db/schema/teams';
import type { App } from '@/server/model/app';

export const WEBHOOK = 'webhook';

/** What goes on is not said again for this many days. */
export const QUIET_DAYS = 7;

/** Stores an alert, unless its key is taken, with the jobs that send it. `db` must be a transaction. */
export async function storeAlert(
  { db, settings }: { db: Db; settings: { smtpUrl?: string } },
  app: App,
  fields: Omit<typeof alerts.$inferInsert, 'appId'>,
): Promise<void> {
  const [alert] = await db
    .insert(alerts)
    .values({ ...fields, appId: app.id })
    .onConflictDoNothing()
    .returning();
  const [channels] = await db.select().from(alertChannels).where(eq(alertChannels.appId, app.id));
  if (!alert || !channels) return;

  const recipients = [
    ...(channels.mail && settings.smtpUrl ? await mailRecipients(db, app.teamId) : []),
    ...(channels.sealedWebhook ? [WEBHOOK] : []),
  ];
  for (const recipient of recipients)
    await db.insert(alertDeliveries).values({ alertId: alert.id, recipient });
}

/** The team's admins and owners, without those who are disabled. */
export async function mailRecipients(db: Db, teamId: string): Promise<string[]> {
  const rows = await db
    .select({ email: users.email })
    .from(memberships)
    .innerJoin(users, eq(users.id, memberships.userId))
    .where(and(eq(memberships.teamId, teamId), ne(memberships.role, 'viewer'), isNull(users.disabledAt)));
  return rows.map(({ email }) => email);
}
