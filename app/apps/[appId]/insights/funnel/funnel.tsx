'use client';

import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { ColumnChart } from '@/components/charts/lazy';
import { plural } from '@/components/format';
import { SavedViews } from '@/components/report/saved-views';
import { changeView, dropParameters, useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Code } from '@/components/ui/copy';
import { EmptyState } from '@/components/ui/notice';
import type { Step } from '@/server/analytics/insights/funnel-steps';
import { DEFAULT_DAYS } from '@/server/analytics/insights/follow-up';
import type { Insight } from '@/server/analytics/run-insight';
import { useDays } from '../days-select';
import { Finding, MoreRows } from '../finding';
import { InsightCard, KindSelect } from '../insight-card';
import { RowsTable } from '../rows-table';
import { segmentOf, SEGMENTS_SHOWN } from '../segments';
import { useSplit } from '../split-select';
import { useInsight } from '../use-insight';
import { describeFunnel, entrants, type FunnelGroup, funnelTable } from './findings';
import { StepEditor } from './step-editor';
import { stepsIn, wordsOf } from './steps';

const DAYS = [1, 3, 7, 14, 28, 90];
const TERMS = [
  {
    title: 'Users',
    description:
      'Each enters once, at their first event of step 1 in this period, and then takes the steps in order, on any of their devices. A device that nobody signed in on is a user of its own.',
  },
  { title: 'Drop', description: 'The share of those at the step before who did not take this one in time.' },
  {
    title: 'Median time',
    description: 'Since the step before. Half of those who took the step were this quick.',
  },
  {
    title: 'Split',
    description:
      'A user stays in the group of the day on which they entered. The placement is the name of their first step, such as where the prompt was shown.',
  },
];
const PROMPT_EVENTS = `{"type":"prompt","name":"onboarding","state":"shown"}
{"type":"prompt","name":"onboarding","state":"accepted"}
{"type":"goal","name":"order","value":24.5,"currency":"EUR"}`;

const groupsOf = ({ rows, meta }: Insight<'funnel'>): FunnelGroup[] =>
  rows.map((row) => ({ ...segmentOf(meta.by, row), steps: row.steps }));

export function Funnel(): ReactNode {
  const [{ role, today }, { range }] = [useApp(), useView()];
  const given = useSearchParams().getAll('steps');
  const steps = stepsIn(given);
  const [days, daysSelect] = useDays(DAYS, DEFAULT_DAYS.funnel);
  return (
    <>
      <InsightCard
        title="Who gets how far?"
        insight={useInsight('funnel', { steps: given, days, by: useSplit() })}
        terms={TERMS}
        table={(funnel) => funnelTable(groupsOf(funnel), steps, funnel.meta.by)}
        aside={
          <>
            <StepEditor steps={steps} />
            <KindSelect />
            {daysSelect}
          </>
        }
      >
        {(funnel) => {
          const groups = groupsOf(funnel);
          if (groups.every((group) => entrants(group) === 0)) return <NobodyEntered steps={steps} />;
          const shown = groups.slice(0, SEGMENTS_SHOWN);
          return (
            <>
              <Finding {...describeFunnel(groups, steps, funnel.days)} />
              <div className="h-56">
                <ColumnChart
                  measure="Share of the users who entered"
                  unit="rate"
                  buckets={steps.map((step, index) => `${index + 1}. ${wordsOf(step).short}`)}
                  series={shown.map((group, index) => ({
                    title: group.title,
                    color: seriesColor(index + 1),
                    shape: 'area',
                    values: group.steps.map(({ users }) => users / entrants(group)),
                  }))}
                />
              </div>
              <RowsTable title="Users at each step" table={funnelTable(shown, steps, funnel.meta.by)} />
              <MoreRows shown={SEGMENTS_SHOWN} all={groups.length} />
              {range.to + funnel.days >= today && (
                <p className="text-xs text-muted">
                  Users who entered in the last {plural(funnel.days, 'day')} may still go further.
                </p>
              )}
            </>
          );
        }}
      </InsightCard>
      {role !== 'guest' && <SavedViews page="funnel" />}
    </>
  );
}

function NobodyEntered({ steps: [first = { type: 'prompt' }] }: { steps: Step[] }): ReactNode {
  const [{ filters }, { did, source }] = [useView(), wordsOf(first)];
  if (filters.length > 0)
    return (
      <EmptyState title={`Nobody who matches these filters ${did} in this period`}>
        <Button small onClick={() => dropParameters(filters.map(({ dimension }) => dimension))}>
          Clear filters
        </Button>
      </EmptyState>
    );
  const title = `Nobody ${did} in this period`;
  if (first.type !== 'prompt' && first.type !== 'accepted')
    return <EmptyState title={title} text={`For this step, the app sends ${source}.`} />;
  return (
    <EmptyState
      title={title}
      text="Send a prompt event, named for its placement, when the app offers a widget and when the user accepts. Send a goal for what you care about. Each also needs an id and a time. The SDK already reports adds and taps."
    >
      <div className="w-full text-start">
        <Code what="The events to send" text={PROMPT_EVENTS} />
      </div>
      <Button small onClick={() => changeView({ steps: 'add,tap,goal' })}>
        Start at the add instead
      </Button>
    </EmptyState>
  );
}
