import { and, eq, gt } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { alerts } from '@/db/schema/alerts';
import type { App } from '@/server/model/app';
import type { Settings } from '@/server/platform/settings';
import type { Day } from '@/server/platform/time/days';
import type { ReportRunner } from '../reports/report';
import { findAlerts } from './find-alerts';
import { QUIET_DAYS, storeAlert } from './store-alert';

/** Stores what is new about a finished day, together with the jobs that send it. It can be repeated. */
export async function raiseAlerts(
  deps: { db: Db; reports: ReportRunner; settings: Settings },
  app: App,
  day: Day,
): Promise<void> {
  for (const { key, ...finding } of await findAlerts(deps, app, day)) {
    await deps.db.transaction(async (db) => {
      const recent = await db
        .select()
        .from(alerts)
        .where(
          and(eq(alerts.appId, app.id), eq(alerts.type, finding.type), gt(alerts.day, day - QUIET_DAYS)),
        );
      if (key === undefined && recent.some(({ kind }) => kind === null || kind === finding.kind)) return;
      await storeAlert({ db, settings: deps.settings }, app, {
        ...finding,
        day,
        key: JSON.stringify([finding.type, finding.kind, key ?? day]),
      });
    });
  }
}
