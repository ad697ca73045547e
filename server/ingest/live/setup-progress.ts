import type { ReportRunner } from '@/server/analytics/reports/report';
import { queryFor } from '@/server/analytics/reports/report-query';
import type { App } from '@/server/model/app';

export interface SetupProgress {
  open: boolean;
  snapshot: boolean;
  tap: boolean;
  signedTap: boolean;
  activity: boolean;
  action: boolean;
}

/** What the app has sent lately, from real or debug devices. */
export async function readSetupProgress(
  { reports }: { reports: ReportRunner },
  app: App,
): Promise<SetupProgress> {
  const seen = new Set<string>();
  for (const debug of [false, true]) {
    const ask = (query: string): ReturnType<typeof reports.run> =>
      reports.run(app, queryFor(app, new URLSearchParams(`${query}&debug=${debug}`)));
    const { totals } = await ask('metrics=activeDevices,reportingDevices,taps,activitiesStarted,actions');
    for (const [metric, value] of Object.entries(totals)) if (value) seen.add(metric);
    if ((await ask('metrics=taps&signature=valid')).totals.taps) seen.add('signed');
  }
  return {
    open: seen.has('activeDevices'),
    snapshot: seen.has('reportingDevices'),
    tap: seen.has('taps'),
    signedTap: seen.has('signed'),
    activity: seen.has('activitiesStarted'),
    action: seen.has('actions'),
  };
}
