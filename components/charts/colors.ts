import type { MetricName } from '@/server/analytics/reports/metrics';

export const seriesColor = (number: number): string => `var(--series-${number})`;

const OF_METRIC: Partial<Record<MetricName, number>> = {
  taps: 2,
  tapDevices: 2,
  tapUsers: 2,
  tapShare: 2,
  opens: 5,
  goals: 4,
  goalValue: 4,
  goalUsers: 4,
  revenue: 3,
  attributedGoals: 2,
  attributedRevenue: 2,
  adoptionRate: 7,
  adds: 3,
  removals: 6,
  actions: 4,
  failedActions: 6,
  refreshes: 8,
  viewSeconds: 7,
  activitiesStarted: 5,
  activitiesTapped: 3,
  activityTapRate: 3,
  activityTaps: 2,
  activitiesFinished: 5,
};

/** A metric has one colour on every page. */
export function metricColor(metric: MetricName): string {
  return seriesColor(OF_METRIC[metric] ?? 1);
}

export const SERIES_COLORS = Array.from({ length: 8 }, (_, index) => seriesColor(index + 1));

/** A colour each for up to 8 values. One that has a usual colour keeps it, and the rest go by name and not by size. */
export function colorsFor(values: string[], usual = new Map<string, string>()): Map<string, string> {
  const taken = values.map((value) => usual.get(value));
  const isUsual = (color: string): number => Number([...usual.values()].includes(color));
  const free = SERIES_COLORS.filter((color) => !taken.includes(color)).sort(
    (a, b) => isUsual(a) - isUsual(b),
  );
  return new Map(
    values.toSorted().map((value) => [value, usual.get(value) ?? free.shift() ?? 'var(--muted)']),
  );
}
