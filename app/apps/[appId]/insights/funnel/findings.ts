import { formatValue, plural } from '@/components/format';
import { numberColumn, textColumn } from '@/components/report/report-table';
import type { Cell, Table } from '@/components/ui/table';
import type { FunnelStep } from '@/server/analytics/insights/funnel';
import type { Step } from '@/server/analytics/insights/funnel-steps';
import { type Interval, MIN_SAMPLE, wilsonInterval } from '@/server/analytics/insights/statistics';
import { type Segment, segmentColumns } from '../segments';
import { sentence } from '../words';
import { wordsOf } from './steps';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

export type FunnelGroup = Segment & { steps: FunnelStep[] };

const percent = (share: number): string => formatValue(share, 'rate');

export const entrants = ({ steps }: FunnelGroup): number => steps[0]?.users ?? 0;

const finishers = ({ steps }: FunnelGroup): number => steps.at(-1)?.users ?? 0;

/** The best and the worst group, if their intervals do not meet. */
function describeRanking(groups: FunnelGroup[]): string[] {
  const shareOf = (group: FunnelGroup): number => finishers(group) / entrants(group);
  const intervalOf = (group: FunnelGroup): Interval =>
    wilsonInterval({ exposed: entrants(group), converted: finishers(group) });
  const [best, ...others] = groups
    .filter((group) => entrants(group) >= MIN_SAMPLE)
    .sort((a, b) => shareOf(b) - shareOf(a));
  const worst = others.at(-1);
  if (!best || !worst) return [];
  if (intervalOf(best)[0] <= intervalOf(worst)[1])
    return ['The best group is not clearly ahead of the worst.'];
  return [
    sentence(
      `${best.who} finish most often (${percent(shareOf(best))}), and ${worst.who} least often (${percent(shareOf(worst))})`,
    ),
  ];
}

/** How many finished, where most were lost, and which groups do best and worst. */
export function describeFunnel(
  groups: FunnelGroup[],
  steps: Step[],
  days: number,
): { lead: string; detail: string } {
  const totals = steps.map((step, index) => ({
    ...wordsOf(step),
    users: groups.reduce((sum, group) => sum + (group.steps[index]?.users ?? 0), 0),
  }));
  const [first, last] = [totals[0], totals.at(-1)];
  if (!first || !last) return { lead: '', detail: '' };
  const whole = `Of ${plural(first.users, 'user')} who ${first.did}, ${formatValue(last.users)} (${percent(last.users / first.users)}) took every step and ${last.did} within ${plural(days, 'day')}.`;

  const [worst] = totals
    .flatMap((step, index) => {
      const before = totals[index - 1];
      return before && before.users > step.users
        ? [{ before, step, drop: 1 - step.users / before.users }]
        : [];
    })
    .sort((a, b) => b.drop - a.drop);
  const loss = worst
    ? `The steepest drop: ${percent(worst.drop)} of those who ${worst.before.did} never ${worst.step.did} in that time.`
    : '';
  const unsent = worst?.step.users === 0 ? ` Check that the app sends ${worst.step.source}.` : '';
  return { lead: [whole, ...describeRanking(groups)].join(' '), detail: loss + unsent };
}

/** A wait of days needs no minutes. */
function waitText(cell: Cell): string {
  if (typeof cell !== 'number') return formatValue(null);
  if (cell >= 2 * DAY) return `${formatValue(Math.round((10 * cell) / DAY) / 10, 'ratio')} days`;
  const unit = cell >= 10 * HOUR ? HOUR : cell >= 10 * MINUTE ? MINUTE : 1;
  return formatValue(unit * Math.round(cell / unit), 'seconds');
}

export function funnelTable(groups: FunnelGroup[], steps: Step[], by: string | undefined): Table {
  const titles = steps.map((step) => wordsOf(step).title);
  return {
    columns: [
      ...segmentColumns(by),
      textColumn('step', 'Step'),
      numberColumn('users', 'Users'),
      numberColumn('share', 'Of all', 'rate'),
      numberColumn('drop', 'Drop', 'rate'),
      { ...numberColumn('medianSeconds', 'Median time', 'seconds'), text: waitText },
    ],
    rows: groups.flatMap((group) =>
      group.steps.map(({ users, medianSeconds }, index) => {
        const before = group.steps[index - 1]?.users;
        return {
          segment: group.title,
          step: titles[index],
          users,
          share: entrants(group) > 0 ? users / entrants(group) : null,
          drop: before ? (before - users) / before : null,
          medianSeconds,
        };
      }),
    ),
  };
}
