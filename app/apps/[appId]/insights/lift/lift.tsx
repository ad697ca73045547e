'use client';

import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { IntervalChart, LineChart } from '@/components/charts/lazy';
import { formatValue, plural } from '@/components/format';
import type { Lift as LiftResult, Outcome } from '@/server/analytics/insights/lift';
import { InsightCard, KindSelect, NotEnoughData } from '../insight-card';
import { useInsight } from '../use-insight';

const TERMS = [
  {
    title: 'Adders',
    description:
      'Devices that added their first widget in this period, with 4 weeks of data before and after.',
  },
  {
    title: 'Matched',
    description:
      'Against devices that stayed without a widget, ran the app that day, and had as many active days in the 2 weeks before. The difference that remains in the 2 weeks before those is taken off.',
  },
  {
    title: 'Naive',
    description: 'Against all devices with no widget. Keen users add more widgets, so this flatters them.',
  },
  { title: 'Return rate', description: 'The share that opened the app at least once in the 4 weeks after.' },
];

const REASONS: Record<keyof LiftResult['leftOut'], string> = {
  hadWidget: 'had a widget before',
  shortHistory: 'had under 4 weeks of data before the add',
  shortFollowUp: 'added it in the last 4 weeks',
  unmatched: 'had no match',
};

function describeLeftOut(leftOut: LiftResult['leftOut']): string {
  const parts = (Object.keys(REASONS) as (keyof typeof REASONS)[])
    .filter((reason) => leftOut[reason] > 0)
    .map((reason) => `${formatValue(leftOut[reason])} that ${REASONS[reason]}`);
  return parts.length === 0 ? '' : `It leaves out ${new Intl.ListFormat('en').format(parts)}.`;
}

export function Lift(): ReactNode {
  return (
    <InsightCard
      title="Do widgets help?"
      lead="The 4 weeks after a first add, against devices with no widget."
      insight={useInsight('lift')}
      terms={TERMS}
      aside={<KindSelect />}
    >
      {({ adders, leftOut, activeDays, returnRate, weeks }) =>
        activeDays && returnRate ? (
          <div className="grid grid-cols-1 gap-x-10 gap-y-6 pt-2 md:grid-cols-2">
            <Effects title="Active days" outcome={activeDays} unit="ratio" />
            <Effects title="Return rate" outcome={returnRate} unit="rate" />
            <Weeks weeks={weeks} />
            <p className="max-w-3xl text-muted md:col-span-2">
              From {plural(adders, 'adder')}, with 95% intervals. {describeLeftOut(leftOut)}{' '}
              <b className="font-medium text-ink">This is still observational.</b> Whatever made someone add a
              widget may also have made them come back, and matching on past activity cannot see that.
            </p>
          </div>
        ) : (
          <NotEnoughData
            text={`This takes 30 devices that added a first widget over 4 weeks ago, with 4 weeks of data before that. This period has ${adders}. ${describeLeftOut(leftOut)}`}
          />
        )
      }
    </InsightCard>
  );
}

function Weeks({ weeks }: Pick<LiftResult, 'weeks'>): ReactNode {
  return (
    <div className="h-64 md:col-span-2">
      <LineChart
        measure="Active days a week, before and after the add"
        unit="ratio"
        buckets={weeks.map(({ week }) => `Week ${week < 0 ? '−' : '+'}${Math.abs(week)}`)}
        series={[
          {
            title: 'Adders',
            color: seriesColor(1),
            shape: 'line',
            values: weeks.map(({ adders }) => adders),
          },
          {
            title: 'Matched devices',
            color: 'var(--muted)',
            shape: 'line',
            values: weeks.map(({ controls }) => controls),
          },
        ]}
      />
    </div>
  );
}

function Effects({
  title,
  outcome,
  unit,
}: {
  title: string;
  outcome: Outcome;
  unit: 'ratio' | 'rate';
}): ReactNode {
  const signed = (value: number): string =>
    `${value < 0 ? '−' : '+'}${formatValue(Math.abs(value), unit).replace('%', '')}`;
  const [low, high] = outcome.matched.interval;
  return (
    <section aria-label={title} className="grid grid-cols-1 content-start gap-3">
      <header>
        <h3 className="text-[13px] font-medium text-muted">{title}</h3>
        <p className="text-3xl font-semibold tracking-tight">
          {low <= 0 && high >= 0
            ? 'No clear change'
            : `${signed(outcome.matched.difference)} ${unit === 'rate' ? 'points' : 'days'}`}
        </p>
      </header>
      {(['matched', 'naive'] as const).map((method) => {
        const { adders, controls, earlierDifference, difference, interval } = outcome[method];
        return (
          <div key={method} className="grid gap-1">
            <p className="flex flex-wrap gap-x-2 tabular-nums">
              <span className="font-medium capitalize">{method}</span> {signed(difference)} (
              {interval.map(signed).join(' to ')})
              <span className="ms-auto text-muted">
                {formatValue(adders, unit)} against {formatValue(controls, unit)}
                {method === 'matched' && `, and ${signed(earlierDifference)} before`}
              </span>
            </p>
            <div aria-hidden className="h-6 min-w-0 rounded-md bg-wash">
              <IntervalChart
                value={difference}
                interval={interval}
                among={[outcome.matched.interval, outcome.naive.interval]}
                color={method === 'matched' ? seriesColor(1) : 'var(--muted)'}
              />
            </div>
          </div>
        );
      })}
    </section>
  );
}
