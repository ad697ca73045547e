import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Unit } from '../format';

/** Money is in the currency that its report names. */
export function unitOf(metric: MetricName, meta?: { currency?: string | null }): Unit {
  const { unit } = metricOf(metric);
  return unit === 'money' ? { currency: meta?.currency ?? null } : unit;
}
