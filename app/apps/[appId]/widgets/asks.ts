import type { Headline } from '@/components/report/headlines';
import type { Ask } from '@/components/report/plan';
import type { ChartUnit } from '@/components/report/view';
import type { MetricName } from '@/server/analytics/reports/metrics';

export const WIDGETS: Ask['only'] = { surface: ['widget'] };

export function widgetHeadlines(unit: ChartUnit): Headline[] {
  const ask = (...metrics: MetricName[]): Ask => ({ metrics, by: [unit], only: WIDGETS });
  return [
    { metric: 'installedDevices', ask: ask('installedDevices', 'taps'), title: 'Devices with it' },
    { metric: 'taps', ask: ask('installedDevices', 'taps') },
    { metric: 'adds', ask: ask('adds', 'removals') },
    { metric: 'removals', ask: ask('adds', 'removals') },
  ];
}
