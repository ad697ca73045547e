import type { Headline } from '@/components/report/headlines';
import type { ReportSpec } from '@/components/report/plan';
import type { ChartUnit } from '@/components/report/view';
import type { MetricName } from '@/server/analytics/reports/metrics';

export const WIDGETS: ReportSpec['only'] = { surface: ['widget'] };

export function widgetHeadlines(unit: ChartUnit): Headline[] {
  const spec = (...metrics: MetricName[]): ReportSpec => ({ metrics, by: [unit], only: WIDGETS });
  return [
    { metric: 'installedDevices', spec: spec('installedDevices', 'taps'), title: 'Devices with it' },
    { metric: 'taps', spec: spec('installedDevices', 'taps') },
    { metric: 'adds', spec: spec('adds', 'removals') },
    { metric: 'removals', spec: spec('adds', 'removals') },
  ];
}
