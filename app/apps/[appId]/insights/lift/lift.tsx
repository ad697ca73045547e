'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { LineChart } from '@/components/charts/lazy';
import { plural } from '@/components/format';
import { UnconvertedNotice } from '@/components/report/currency-notices';
import { useViewLink } from '@/components/report/view';
import { DEFAULT_DAYS, LIFT_DAYS } from '@/server/analytics/insights/follow-up';
import type { Comparison } from '@/server/analytics/insights/lift';
import type { Method, OutcomeName } from '@/server/analytics/insights/lift-estimates';
import { MIN_SAMPLE } from '@/server/analytics/insights/statistics';
import { useDays } from '../days-select';
import { EffectChart, type EffectRow, useOutcome } from '../effect-chart';
import { describeOthers } from '../effects';
import { Finding, MoreRows } from '../finding';
import { useGoal } from '../goal-select';
import { InsightCard, KindSelect, NotEnoughData } from '../insight-card';
import { SEGMENTS_SHOWN } from '../segments';
import { useSplit } from '../split-select';
import { useInsight } from '../use-insight';
import { describeLeftOut, describeLift, estimateOf, groupsOf, liftTable, METHOD_TITLES } from './findings';

const TERMS = [
  {
    title: 'Who is counted',
    description:
      'Users who added their first widget in this period, with as many days of data before the add as they are followed after it. A device that nobody signed in on is a user of its own.',
  },
  {
    title: METHOD_TITLES.matched,
    description:
      'Users of the same group who stayed without a widget, ran the app that day, and were as active just before. Any difference that the two already had earlier is taken off.',
  },
  {
    title: METHOD_TITLES.naive,
    description: 'Keen users add more widgets, so this flatters the widget.',
  },
  { title: 'Return rate', description: 'The share that opened the app at least once after the add.' },
  { title: 'Clear change', description: 'Its 95% interval, which the bar shows, does not include 0.' },
];

export function Lift(): ReactNode {
  const [goal, goalSelect] = useGoal('Goal', 'Choose a goal');
  const [days, daysSelect] = useDays(LIFT_DAYS, DEFAULT_DAYS.other);
  const outcomes: [OutcomeName, ...OutcomeName[]] =
    goal === undefined ? ['activeDays', 'returnRate'] : ['goals', 'revenue', 'activeDays', 'returnRate'];
  const [outcome, outcomeTabs] = useOutcome(outcomes);
  return (
    <InsightCard
      title="Do widgets help?"
      insight={useInsight('lift', { goal, days, by: useSplit() })}
      terms={TERMS}
      table={(lift) => liftTable(lift, outcomes)}
      aside={
        <>
          <KindSelect />
          {goalSelect}
          {daysSelect}
        </>
      }
    >
      {(lift) => {
        const span = plural(lift.days, 'day');
        if (lift.activeDays === null)
          return (
            <NotEnoughData
              text={`This takes ${MIN_SAMPLE} users who added a first widget over ${span} ago, with ${span} of data before that. This period has ${lift.adders}. ${describeLeftOut(lift)} ${lift.days > LIFT_DAYS[0] ? 'Following them for fewer days gives an answer sooner.' : ''}`}
            />
          );
        const [groups, measure] = [
          groupsOf(lift),
          { outcome, goal, days: lift.days, currency: lift.meta.currency },
        ];
        const changed = outcomes.filter((each) =>
          groups.some((group) => estimateOf(group, each, 'matched')?.isClear),
        );
        const rowsOf = (method: Method): EffectRow[] =>
          groups.slice(0, SEGMENTS_SHOWN).map((group) => ({
            title: group.title,
            estimate: estimateOf(group, outcome, method) ?? 'Too few users',
          }));
        const [matched, naive] = [rowsOf('matched'), rowsOf('naive')];
        return (
          <>
            <Finding lead={describeLift(groups, measure)} detail={describeOthers(changed, outcome)} />
            <Caveat />
            <UnconvertedNotice meta={lift.meta} />
            {outcomeTabs}
            <div className="grid grid-cols-1 gap-x-10 gap-y-4 md:grid-cols-2">
              <EffectChart
                title={METHOD_TITLES.matched}
                lead="The fairer comparison, less any difference that was there before."
                {...{ rows: matched, beside: naive, measure, color: seriesColor(1) }}
              />
              <EffectChart
                title={METHOD_TITLES.naive}
                lead="Keen users add more widgets, so this flatters them."
                {...{ rows: naive, beside: matched, measure, color: 'var(--muted)' }}
              />
            </div>
            <MoreRows shown={SEGMENTS_SHOWN} all={groups.length} />
            <Weeks weeks={lift.weeks} />
            <p className="max-w-4xl text-muted">
              From {plural(lift.adders, 'user')} who added a widget. {describeLeftOut(lift)}
            </p>
          </>
        );
      }}
    </InsightCard>
  );
}

function Caveat(): ReactNode {
  const [viewLink, by] = [useViewLink(), useSplit()];
  return (
    <p className="max-w-4xl text-muted">
      <b className="font-medium text-ink">This is observational.</b> Whatever made someone add a widget may
      also have brought them back. To learn what the widget causes,{' '}
      <Link className="link" href={viewLink('/insights/experiment', by === undefined ? undefined : { by })}>
        run a randomised test
      </Link>
      .
    </p>
  );
}

function Weeks({ weeks }: Pick<Comparison, 'weeks'>): ReactNode {
  return (
    <div className="h-64">
      <LineChart
        measure="Active days a week, before and after the add"
        unit="ratio"
        buckets={weeks.map(({ week }) => `Week ${week < 0 ? '−' : '+'}${Math.abs(week)}`)}
        series={[
          {
            title: 'Added the widget',
            color: seriesColor(1),
            shape: 'line',
            values: weeks.map(({ adders }) => adders),
          },
          {
            title: 'Similar users',
            color: 'var(--muted)',
            shape: 'line',
            values: weeks.map(({ controls }) => controls),
          },
        ]}
      />
    </div>
  );
}
