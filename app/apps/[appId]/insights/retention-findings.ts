import { formatValue, plural } from '@/components/format';
import type { Cohort } from '@/server/analytics/insights/retention';
import { listed, sentence } from './words';

export const MIN_FOR_A_SHARE = 20;
const WEEK_TOLD = 4;
const GROUPS_TOLD = 3;

/** The share kept after each week, among the cohorts that are old enough. */
export function curveOf(cohorts: Cohort[] = []): number[] {
  const shares = [];
  for (let week = 0; ; week++) {
    const old = cohorts.filter(({ kept }) => week < kept.length);
    const size = old.reduce((sum, cohort) => sum + cohort.size, 0);
    if (size < MIN_FOR_A_SHARE) return shares;
    shares.push(old.reduce((sum, { kept }) => sum + (kept[week] ?? 0), 0) / size);
  }
}

export function describeRetention(whole: number[], groups: { who: string; curve: number[] }[]): string {
  const week = Math.min(WEEK_TOLD, whole.length - 1);
  const when = week === 0 ? 'at the end of that week' : `${plural(week, 'week')} later`;
  const parts = groups
    .filter(({ curve }) => week < curve.length)
    .slice(0, GROUPS_TOLD)
    .map(({ who, curve }) => `${formatValue(curve[week], 'rate')} of ${who}`);
  const lead = `${formatValue(whole[week], 'rate')} of the devices that added a widget still have it ${when}.`;
  return parts.length === 0 ? lead : `${lead} ${sentence(`that is ${listed(parts)}`)}`;
}
