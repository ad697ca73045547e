import { createApp } from '@/server/accounts/apps/create-app';
import { createExperiment } from '@/server/accounts/apps/experiments';
import { saveView } from '@/server/accounts/apps/saved-views';
import { raiseAlerts } from '@/server/analytics/alerts/raise-alerts';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { Zone } from '@/server/platform/time/zone';
import { EXPERIMENT_DESIGN, PROMPT_TEST, REPORTING } from './catalogue';
import { INCIDENT_DAYS_AGO, sendIncident } from './incident';
import { SAMPLE_FLEET } from './options';
import { reportPushes } from './pushes';
import { drawScreenshots } from './screenshots';
import { sendFleet } from './send-fleet';

const SAMPLE_APP_NAME = 'Wayfare';
const VIEWS = [
  { name: 'Revenue by plan', query: 'metrics=revenue,attributedRevenue&by=week,trait.plan&period=90d' },
  { name: 'Tap share by platform', query: 'metrics=tapShare&by=week,platform&period=90d' },
];
/** The rest of the wait is counting. */
const SENDING_SHARE = 0.8;

/** An app that is marked as simulated, and has no events yet. */
export function createSampleApp(
  services: Pick<Services, 'db' | 'vault'>,
  teamId: string,
  timezone: string,
): Promise<App> {
  const fields = { name: SAMPLE_APP_NAME, timezone, recordDestinations: true, simulated: true, ...REPORTING };
  return createApp(services, teamId, fields);
}

/**
 * Fills it through the same code as a real one. `onProgress` is called with a growing fraction, and with 1 once
 * reports show every event.
 */
export async function fillSampleApp(
  services: Pick<
    Services,
    'db' | 'vault' | 'senders' | 'ingest' | 'storage' | 'reports' | 'sql' | 'settings'
  >,
  app: App,
  onProgress?: (fraction: number) => void,
): Promise<void> {
  const { timezone } = app;
  // First, since the event log lists the last events to arrive.
  await sendIncident(services, app.id);
  await sendFleet(services, app.id, { ...SAMPLE_FLEET, timezone, end: Date.now(), users: true }, (fraction) =>
    onProgress?.(fraction * SENDING_SHARE),
  );
  await reportPushes(services, app);
  await addTeamWork(services, app);
  await services.storage.drain(app.id);
  await raiseAlerts(services, app, Zone.named(timezone).today() - INCIDENT_DAYS_AGO);
  onProgress?.(1);
}

/** What a team would have set up by now. */
async function addTeamWork({ db }: Pick<Services, 'db'>, app: App): Promise<void> {
  const zone = Zone.named(app.timezone);
  const startOn = (day: number): Date => new Date(zone.startOf(zone.today() - SAMPLE_FLEET.days + 1 + day));
  await createExperiment(db, app.id, EXPERIMENT_DESIGN, startOn(0));
  await createExperiment(db, app.id, { ...PROMPT_TEST, kind: undefined }, startOn(1));
  for (const view of VIEWS) await saveView(db, app.id, { page: 'explore', ...view });
  await drawScreenshots(db, app.id);
}
