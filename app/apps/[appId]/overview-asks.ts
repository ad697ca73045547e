// What the overview asks for. The benchmark times these very reports.
import { type Ask, ROWS_A_CARD } from '@/components/report/plan';
import type { ChartUnit } from '@/components/report/view';
import type { DimensionName } from '@/server/analytics/reports/dimensions';

export const SPLITS = ['kind', 'family', 'surface', 'config', 'appVersion', 'country'] as const;

export function trendAsks(unit: ChartUnit): Record<'installs' | 'taps' | 'activities', Ask> {
  return {
    installs: { metrics: ['installedDevices', 'adoptionRate'], by: [unit], only: { surface: ['widget'] } },
    taps: { metrics: ['taps', 'tapDevices'], by: [unit] },
    activities: { metrics: ['activityTapRate', 'activitiesStarted'], by: [unit] },
  };
}

export function splitAsk(dimension: DimensionName): Ask {
  return { metrics: ['installedDevices', 'taps'], by: [dimension], limit: ROWS_A_CARD };
}

/** Releases are marked whatever the filters are, so this is asked without them. */
export function releasesAsk(unit: ChartUnit): Ask {
  return { metrics: ['activeDevices'], by: [unit, 'appVersion'], unfiltered: true };
}
