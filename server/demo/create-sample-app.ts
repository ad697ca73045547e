import { createApp } from '@/server/accounts/apps/create-app';
import { raiseAlerts } from '@/server/analytics/alerts/raise-alerts';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { Zone } from '@/server/platform/time/zone';
import { INCIDENT_DAYS_AGO, sendIncident } from './incident';
import { SAMPLE_FLEET } from './options';
import { reportPushes } from './pushes';
import { sendFleet } from './send-fleet';

const SAMPLE_APP_NAME = 'Wayfare';
/** The rest of the wait is folding. */
const SENDING_SHARE = 0.8;

export interface SampleOptions {
  timezone: string;
  /** Called with a growing fraction, and with 1 once reports show every event. */
  onProgress?: (fraction: number) => void;
}

/** Creates an app that is marked as simulated, and fills it through the same code as a real one. */
export async function createSampleApp(
  services: Pick<Services, 'db' | 'vault' | 'senders' | 'ingest' | 'folds' | 'reports' | 'sql' | 'settings'>,
  teamId: string,
  { timezone, onProgress }: SampleOptions,
): Promise<App> {
  const app = await createApp(services, teamId, { name: SAMPLE_APP_NAME, timezone, simulated: true });
  // First, since the Live page lists the last events to arrive.
  await sendIncident(services, app.id);
  await sendFleet(services, app.id, { ...SAMPLE_FLEET, timezone, end: Date.now() }, (fraction) =>
    onProgress?.(fraction * SENDING_SHARE),
  );
  await reportPushes(services.sql, app.id);
  await services.folds.drain(app.id);
  await raiseAlerts(services, app, Zone.named(timezone).today() - INCIDENT_DAYS_AGO);
  onProgress?.(1);
  return app;
}
