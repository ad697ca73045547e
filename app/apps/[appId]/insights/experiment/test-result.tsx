import clsx from 'clsx';
import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { plural } from '@/components/format';
import { UnconvertedNotice } from '@/components/report/currency-notices';
import { Code } from '@/components/ui/copy';
import { EmptyState } from '@/components/ui/notice';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import type { Insight } from '@/server/analytics/run-insight';
import { EffectChart, type EffectRow, useOutcome } from '../effect-chart';
import { describeOthers, type Estimate, OUTCOME_TITLES } from '../effects';
import { Finding, MoreRows, Warning } from '../finding';
import { SEGMENTS_SHOWN } from '../segments';
import { quoted } from '../words';
import {
  type Contrast,
  contrastsOf,
  describeEntrants,
  describeTest,
  describeWinner,
  perAdder,
  perUser,
  warningsOf,
} from './test-findings';

type Decisive = 'goals' | 'revenue' | 'activeDays';

interface TestResultProps {
  test: Insight<'impact'>;
  goal: string | undefined;
  /** Undefined for a test that is known only by its exposures. */
  record?: ExperimentView;
}

export function TestResult({ test, goal, record }: TestResultProps): ReactNode {
  const contrasts = contrastsOf(test);
  const hasGoals = goal !== undefined || contrasts.some(({ arm, control }) => arm.goals + control.goals > 0);
  const outcomes: [Decisive, ...Decisive[]] = hasGoals
    ? ['goals', 'revenue', 'activeDays']
    : ['activeDays', 'goals', 'revenue'];
  const [outcome, outcomeTabs] = useOutcome(outcomes);
  const warnings = warningsOf(test, record).map((warning) => <Warning key={warning}>{warning}</Warning>);
  if (contrasts.length === 0)
    return (
      <>
        <NoResult test={test} record={record} />
        {warnings}
      </>
    );

  const measure = { outcome, goal, days: test.days, currency: test.meta.currency };
  const changed = outcomes.filter((each) => contrasts.some((contrast) => perUser(contrast, each)?.isClear));
  const rowsOf = (estimateOf: (contrast: Contrast) => Estimate | undefined): EffectRow[] =>
    contrasts.slice(0, SEGMENTS_SHOWN).map((contrast) => ({
      title: contrast.title,
      estimate:
        estimateOf(contrast) ?? (perUser(contrast, outcome) ? 'Too few were persuaded' : 'Too few users'),
    }));
  const ofAdders = rowsOf((contrast) => perAdder(contrast, outcome));
  const ofUsers = rowsOf((contrast) => perUser(contrast, outcome));
  const hasWidgets = contrasts.some(({ arm, control }) => arm.adoption + control.adoption > 0);
  const persuades = contrasts.some((contrast) => perAdder(contrast, outcome));
  const [title, control] = [OUTCOME_TITLES[outcome], quoted(test.control ?? '')];
  return (
    <>
      <Finding
        lead={describeTest(contrasts, measure)}
        detail={`${record ? describeWinner(test, record) : ''} ${describeOthers(changed, outcome)}`.trim()}
      />
      {warnings}
      <UnconvertedNotice meta={test.meta} />
      {outcomeTabs}
      <div
        className={clsx(
          'grid grid-cols-1 gap-x-8 gap-y-4',
          persuades ? 'lg:grid-cols-3' : hasWidgets && 'md:grid-cols-2',
        )}
      >
        {persuades && (
          <EffectChart
            title="What the widget did"
            lead={`${title} for each user who was persuaded to add it.`}
            rows={ofAdders}
            beside={ofUsers}
            measure={measure}
            color={seriesColor(1)}
          />
        )}
        <EffectChart
          title={persuades ? 'What the prompt did' : 'What the arm did'}
          lead={`${title} for each user, against ${control}.`}
          rows={ofUsers}
          beside={ofAdders}
          measure={measure}
          color={seriesColor(1)}
        />
        {hasWidgets && (
          <EffectChart
            title="Who has the widget"
            lead={`The share of users, against ${control}.`}
            rows={rowsOf((contrast) => perUser(contrast, 'adoption'))}
            measure={{ ...measure, outcome: 'adoption' }}
            color={seriesColor(7)}
          />
        )}
      </div>
      <MoreRows shown={SEGMENTS_SHOWN} all={contrasts.length} />
      <p className="max-w-4xl text-muted wrap-anywhere">{describeEntrants(test, record)}</p>
    </>
  );
}

function NoResult({ test, record }: Omit<TestResultProps, 'goal'>): ReactNode {
  const entrants = describeEntrants(test, record);
  if (entrants !== '')
    return (
      <EmptyState
        title="No result yet"
        text={`${entrants} A comparison takes users in the control and in another arm who entered over ${plural(test.days, 'day')} ago.`}
      />
    );
  if (!record || record.stoppedAt !== null || test.entered.length > 0)
    return (
      <EmptyState
        title="Nobody entered"
        text="No user who is counted here had a first exposure to this test in these days."
      />
    );
  const exposures = record.arms.map((variant) =>
    JSON.stringify({ type: 'exposure', experiment: record.name, variant }),
  );
  return (
    <EmptyState
      title="Nobody has entered yet"
      text="From the app or your backend, send one of these events, with an id and a time, at the point where the arms part. The control needs one too, though it shows nothing. Users who had one before the start are not counted."
    >
      <div className="w-full text-start">
        <Code what="The events to send" text={exposures.join('\n')} />
      </div>
    </EmptyState>
  );
}
