import { eq, sum } from 'drizzle-orm';
import type { Connection } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { usage } from '@/db/schema/usage';
import type { SendMail } from '@/server/platform/mail';
import type { Outages } from '@/server/platform/outages';
import { type PeriodicTask, logFailure, runPeriodically } from '@/server/platform/periodic-task';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { HOUR } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import type { Storage } from '@/server/storage/storage';
import type { ReportRunner } from '../reports/report';
import { deliverAlerts } from './deliver-alerts';
import { checkFloods } from './floods/check-floods';
import { raiseAlerts } from './raise-alerts';

/** A day is judged once the events of its evening have had time to arrive. */
const SETTLING_TIME = 6 * HOUR;

interface Dependencies extends Connection {
  vault: Vault;
  settings: Settings;
  outages: Outages;
  storage: Storage;
  reports: ReportRunner;
  sendMail: SendMail | undefined;
}

export function startAlertTasks(deps: Dependencies): PeriodicTask[] {
  const { db } = deps;
  /** What each app was last judged on. A quiet one is judged again only a few times a day. */
  let judged = new Map<number, string>();
  async function checkApps(stopping: AbortSignal): Promise<void> {
    // A simulated app falls silent after the day it was made.
    const watched = await db
      .select({ app: apps, events: sum(usage.events) })
      .from(apps)
      .innerJoin(usage, eq(usage.appId, apps.id))
      .where(eq(apps.simulated, false))
      .groupBy(apps.id);
    const before = judged;
    judged = new Map();
    for (const { app, events } of watched) {
      if (stopping.aborted) return;
      const day = Zone.named(app.timezone).dayOf(Date.now() - SETTLING_TIME) - 1;
      const basis = [day, events, Math.floor(Date.now() / SETTLING_TIME)].join();
      try {
        if (before.get(app.id) !== basis) await raiseAlerts(deps, app, day);
        judged.set(app.id, basis);
      } catch (error) {
        logFailure("Checking an app's alerts")(error);
      }
    }
  }
  return [
    runPeriodically('Checking for alerts', HOUR, checkApps),
    runPeriodically('Checking for floods', 5000, (stopping) => checkFloods(deps, stopping)),
    runPeriodically('Sending alerts', 5000, () => deliverAlerts(deps)),
  ];
}
