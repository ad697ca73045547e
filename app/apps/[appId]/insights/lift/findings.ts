import { formatValue, plural } from '@/components/format';
import { numberColumn, textColumn } from '@/components/report/report-table';
import type { Table } from '@/components/ui/table';
import type { Comparison } from '@/server/analytics/insights/lift';
import type { Method, OutcomeName } from '@/server/analytics/insights/lift-estimates';
import type { Insight } from '@/server/analytics/run-insight';
import { describeClaims, type Estimate, excludesZero, type Measure, outcomeTitle } from '../effects';
import { type Segment, segmentColumns, segmentOf } from '../segments';
import { listed } from '../words';

export const METHOD_TITLES: Record<Method, string> = {
  matched: 'Against similar users',
  naive: 'Against everyone without a widget',
};

export type LiftGroup = Segment & { comparison: Comparison };

export function groupsOf(lift: Insight<'lift'>): LiftGroup[] {
  return (lift.rows ?? [lift]).map((comparison) => ({ ...segmentOf(lift.meta.by, comparison), comparison }));
}

export function estimateOf(
  { comparison }: LiftGroup,
  outcome: OutcomeName,
  method: Method,
): Estimate | undefined {
  const effect = comparison[outcome]?.[method];
  return (
    effect && {
      value: effect.difference,
      interval: effect.interval,
      isClear: excludesZero(effect.interval),
      means: [effect.adders, effect.controls],
      earlier: method === 'matched' ? effect.earlierDifference : undefined,
    }
  );
}

export function describeLift(groups: LiftGroup[], measure: Measure & { outcome: OutcomeName }): string {
  const claims = groups.map((group) => {
    const subject = `${group.who} who added the widget`;
    const estimate = estimateOf(group, measure.outcome, 'matched');
    return { who: groups.length > 1 ? group.who : subject, subject, than: 'similar users', estimate };
  });
  return describeClaims(claims, measure);
}

export function describeLeftOut({ leftOut, days }: Pick<Insight<'lift'>, 'leftOut' | 'days'>): string {
  const reasons: [number, string][] = [
    [leftOut.hadWidget, 'had a widget before'],
    [leftOut.shortHistory, `had under ${plural(days, 'day')} of data before the add`],
    [leftOut.shortFollowUp, `added it in the last ${plural(days, 'day')}`],
    [leftOut.unmatched, 'had nobody similar'],
  ];
  const parts = reasons.flatMap(([users, reason]) =>
    users > 0 ? `${formatValue(users)} who ${reason}` : [],
  );
  return parts.length === 0 ? '' : `It leaves out ${listed(parts)}.`;
}

export function liftTable(lift: Insight<'lift'>, outcomes: OutcomeName[]): Table {
  const rows = groupsOf(lift).flatMap(({ title, comparison }) =>
    outcomes.flatMap((outcome) =>
      (['matched', 'naive'] as const).map((method) => {
        const { interval: [low, high] = [], ...effect } = comparison[outcome]?.[method] ?? {};
        return {
          segment: title,
          users: comparison.adders,
          outcome: outcomeTitle({ outcome, currency: lift.meta.currency }),
          method: METHOD_TITLES[method],
          ...effect,
          low,
          high,
        };
      }),
    ),
  );
  const numbers = {
    adders: 'With the widget',
    controls: 'Without',
    earlierDifference: 'Difference before',
    difference: 'Difference',
    low: 'Low',
    high: 'High',
  };
  return {
    columns: [
      ...segmentColumns(lift.meta.by),
      textColumn('outcome', 'Outcome'),
      textColumn('method', 'Comparison'),
      numberColumn('users', 'Users who added'),
      ...Object.entries(numbers).map(([name, title]) => numberColumn(name, title, 'ratio')),
    ],
    rows,
  };
}
