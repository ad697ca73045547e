import { and, eq, gt } from 'drizzle-orm';
import { alerts } from '@/db/schema/alerts';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import type { Day } from '@/server/platform/time/days';
import { findAlerts } from './find-alerts';
import { QUIET_DAYS, storeAlert } from './store-alert';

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
      await storeAlert({ db, settings: services.settings }, app, {
        ...finding,
        day,
        key: JSON.stringify([finding.type, finding.kind, key ?? day]),
      });
    });
  }
}
