import { and, eq, gt } from 'drizzle-orm';
import { alertChannels, alertDeliveries, alerts } from '@/db/schema/alerts';
import type { App } from '../apps/app';
import type { Services } from '../runtime/services';
import { listMembers } from '../teams/members';
import type { Day } from '../time/days';
import { findAlerts } from './find-alerts';

export const WEBHOOK = 'webhook';

/** What goes on is not said again for this many days. */
const QUIET_DAYS = 7;

/** Stores what is new about a finished day, together with the jobs that send it. It can be repeated. */
export async function raiseAlerts(
  services: Pick<Services, 'db' | 'reports' | 'settings'>,
  app: App,
  day: Day,
): Promise<void> {
  for (const { key, ...finding } of await findAlerts(services, app, day)) {
    await services.db.transaction(async (db) => {
      const recent = await db
        .select()
        .from(alerts)
        .where(
          and(eq(alerts.appId, app.id), eq(alerts.type, finding.type), gt(alerts.day, day - QUIET_DAYS)),
        );
      if (key === undefined && recent.some(({ kind }) => kind === null || kind === finding.kind)) return;
      const [alert] = await db
        .insert(alerts)
        .values({
          ...finding,
          appId: app.id,
          day,
          key: JSON.stringify([finding.type, finding.kind, key ?? day]),
        })
        .onConflictDoNothing()
        .returning();
      const [channels] = await db.select().from(alertChannels).where(eq(alertChannels.appId, app.id));
      if (!alert || !channels) return;

      const members = channels.mail && services.settings.smtpUrl ? await listMembers(db, app.teamId) : [];
      const recipients = [
        ...members.filter(({ role }) => role !== 'viewer').map(({ email }) => email),
        ...(channels.sealedWebhook ? [WEBHOOK] : []),
      ];
      for (const recipient of recipients)
        await db.insert(alertDeliveries).values({ alertId: alert.id, recipient });
    });
  }
}
