'use client';

import type { ReactNode } from 'react';
import { formatValue } from '@/components/format';
import { BreakdownCard } from '@/components/report/cards';
import { labelTitle } from '@/components/report/labels';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { filterBy, useOpenChoice } from '@/components/report/view';
import { EmptyState } from '@/components/ui/notice';
import { Select } from '@/components/ui/select';
import { useGoal } from '../goal-select';
import { InsightCard, KindSelect } from '../insight-card';
import { useInsight } from '../use-insight';

const WINDOWS: Record<string, string> = {
  '1': 'Within an hour',
  '6': 'Within 6 hours',
  '24': 'Within 24 hours',
  '72': 'Within 3 days',
  '168': 'Within 7 days',
};
const TERMS = [
  {
    title: 'Goals',
    description:
      "Each goes to the device's last tap before it, if that lies within the window. It shows what came first, not what caused it.",
  },
  { title: 'Value', description: 'The sum of the values that the app gave those goals, in its own unit.' },
];

const money = (value: number): string => formatValue(value, 'amount');

export function Goals(): ReactNode {
  return (
    <>
      <GoalsByTap />
      <BreakdownCard
        title="All goals"
        lead="Whether or not a tap came before them, so they have no kind."
        spec={{ metrics: ['goals', 'goalValue'], by: ['name'], ignores: 'kind' }}
      />
    </>
  );
}

function GoalsByTap(): ReactNode {
  const [goal, goalSelect] = useGoal('Goal', 'Any goal');
  const [chosen, choose, windows] = useOpenChoice('window', Object.keys(WINDOWS));
  const hours = chosen || '24';
  const choosers = (
    <>
      <KindSelect />
      {goalSelect}
      <Select
        label="Window"
        options={windows.map((each) => [each, WINDOWS[each] ?? `Within ${each} hours`])}
        value={hours}
        onChoose={choose}
      />
    </>
  );
  return (
    <InsightCard
      title="What follows a tap?"
      insight={useInsight('goals', { goal, window: hours })}
      terms={TERMS}
      aside={choosers}
    >
      {({ rows, totals, all }) =>
        all.goals === 0 ? (
          <EmptyState
            title="No goals in this period"
            text="Record one where the user does what you care about, such as a purchase."
          />
        ) : (
          <div role="region" aria-label="Goals by tap" tabIndex={0} className="overflow-x-auto">
            <p className="pb-4">
              <b className="text-2xl font-semibold tracking-tight">{formatValue(totals.goals)}</b> of{' '}
              {formatValue(all.goals)} goals followed a tap, with {money(totals.value)} of {money(all.value)}{' '}
              in value.
            </p>
            <table className="w-full whitespace-nowrap tabular-nums [&_tr>*]:py-1.5 [&_tr>*]:text-start [&_tr>*:nth-child(n+4)]:text-end [&_tr>*+*]:ps-3 max-sm:[&_tr>*:nth-child(3)]:hidden">
              <thead className="text-xs text-muted">
                <tr>
                  {['Kind', 'Region', 'Surface', 'Goals', 'Value'].map((title) => (
                    <th key={title} className="font-normal">
                      {title}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.slice(0, ROWS_PER_CARD).map(({ kind, region, surface, goals, value }) => (
                  <tr key={JSON.stringify([kind, region, surface])} className="border-t">
                    <th scope="row" className="font-medium">
                      <button
                        className="block max-w-24 truncate sm:max-w-64 hover:underline"
                        onClick={() => filterBy('kind', kind)}
                      >
                        <bdi>{labelTitle('kind', kind)}</bdi>
                      </button>
                    </th>
                    <td className="max-w-24 truncate sm:max-w-48">
                      <bdi>{labelTitle('region', region)}</bdi>
                    </td>
                    <td>{labelTitle('surface', surface)}</td>
                    <td>{formatValue(goals)}</td>
                    <td>{money(value)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
            {rows.length > ROWS_PER_CARD && (
              <p className="pt-2 text-xs text-muted">
                The first {ROWS_PER_CARD} of {formatValue(rows.length)}. “All rows” has the rest.
              </p>
            )}
          </div>
        )
      }
    </InsightCard>
  );
}
