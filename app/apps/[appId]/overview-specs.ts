// What the overview asks for. The benchmark times these very reports.
import { type ReportSpec, ROWS_PER_CARD } from '@/components/report/plan';
import type { ChartUnit } from '@/components/report/view';
import type { DimensionName } from '@/server/analytics/reports/dimensions';

export const BREAKDOWNS = ['kind', 'family', 'surface', 'config', 'appVersion', 'country'] as const;

export function trendSpecs(unit: ChartUnit): Record<'installs' | 'taps' | 'activities', ReportSpec> {
  return {
    installs: { metrics: ['installedDevices', 'adoptionRate'], by: [unit], only: { surface: ['widget'] } },
    taps: { metrics: ['taps', 'tapDevices'], by: [unit] },
    activities: { metrics: ['activityTapRate', 'activitiesStarted'], by: [unit] },
  };
}

export function breakdownSpec(dimension: DimensionName): ReportSpec {
  return { metrics: ['installedDevices', 'taps'], by: [dimension], limit: ROWS_PER_CARD };
}

/** Releases are marked whatever the filters are, so this is asked without them. */
export function releasesSpec(unit: ChartUnit): ReportSpec {
  return { metrics: ['activeDevices'], by: [unit, 'appVersion'], unfiltered: true };
}
