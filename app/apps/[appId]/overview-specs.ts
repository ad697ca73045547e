// What the overview asks for. The benchmark times these very reports.
import type { Headline } from '@/components/report/headlines';
import { type ReportSpec, ROWS_PER_CARD } from '@/components/report/plan';
import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import type { DimensionName } from '@/server/analytics/reports/dimensions';

export const BREAKDOWNS = [
  'kind',
  'family',
  'surface',
  'config',
  'platform',
  'osVersion',
  'appVersion',
  'country',
] as const;

export function trendSpecs(
  unit: TimeUnit,
): Record<'installs' | 'taps' | 'opens' | 'share' | 'activities', ReportSpec> {
  return {
    installs: { metrics: ['installedDevices', 'adoptionRate'], by: [unit], only: { surface: ['widget'] } },
    taps: { metrics: ['taps', 'tapDevices'], by: [unit] },
    opens: { metrics: ['opens'], by: [unit] },
    share: { metrics: ['tapShare'], by: [unit] },
    activities: { metrics: ['activityTapRate', 'activitiesStarted'], by: [unit] },
  };
}

export function overviewHeadlines(unit: TimeUnit): Headline[] {
  const { installs, taps, opens, share, activities } = trendSpecs(unit);
  return [
    {
      metric: 'installedDevices',
      spec: installs,
      title: 'Devices with a widget',
      description:
        'Devices whose latest list holds a widget, and that were heard from in the 30 days before. Tables of labels also count controls.',
    },
    { metric: 'adoptionRate', spec: installs },
    { metric: 'taps', spec: taps },
    { metric: 'opens', spec: opens },
    { metric: 'tapShare', spec: share },
    { metric: 'activityTapRate', spec: activities },
  ];
}

export const DESTINATIONS: ReportSpec = {
  metrics: ['taps', 'tapDevices'],
  by: ['destination'],
  limit: ROWS_PER_CARD,
};

export function breakdownSpec(dimension: DimensionName): ReportSpec {
  return { metrics: ['installedDevices', 'taps'], by: [dimension], limit: ROWS_PER_CARD };
}

/** Releases are marked whatever the filters are, so this is asked without them. */
export function releasesSpec(unit: TimeUnit): ReportSpec {
  return { metrics: ['activeDevices'], by: [unit, 'appVersion'], unfiltered: true };
}
