import type { Headline } from '@/components/report/headlines';
import type { ReportSpec } from '@/components/report/plan';
import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import type { MetricName } from '@/server/analytics/reports/metrics';

export const WIDGETS: ReportSpec['only'] = { surface: ['widget'] };

export function widgetHeadlines(unit: TimeUnit): Headline[] {
  const spec = (...metrics: MetricName[]): ReportSpec => ({ metrics, by: [unit], only: WIDGETS });
  return [
    { metric: 'installedDevices', spec: spec('installedDevices'), title: 'Devices with it' },
    { metric: 'taps', spec: spec('taps') },
    { metric: 'adds', spec: spec('adds', 'removals') },
    { metric: 'removals', spec: spec('adds', 'removals') },
  ];
}
