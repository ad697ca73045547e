'use client';

import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { IntervalChart } from '@/components/charts/lazy';
import { formatValue, plural } from '@/components/format';
import type { Outcome } from '@/server/analytics/insights/lift';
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
      'Against devices with no widget that ran the app that day, and had as many active days in the 4 weeks before.',
  },
  {
    title: 'Naive',
    description: 'Against all devices with no widget. Keen users add more widgets, so this flatters them.',
  },
  { title: 'Return rate', description: 'The share that opened the app at least once in the 4 weeks after.' },
];

export function Lift(): ReactNode {
  return (
    <InsightCard
      title="Do widgets help?"
      lead="The 4 weeks after a first add, against devices with no widget."
      insight={useInsight('lift')}
      terms={TERMS}
      aside={<KindSelect />}
    >
      {({ adders, activeDays, returnRate }) =>
        activeDays && returnRate ? (
          <div className="grid grid-cols-1 gap-x-10 gap-y-6 pt-2 md:grid-cols-2">
            <Effects title="Active days" outcome={activeDays} unit="ratio" />
            <Effects title="Return rate" outcome={returnRate} unit="rate" />
            <p className="max-w-3xl text-muted md:col-span-2">
              From {plural(adders, 'adder')}, with 95% intervals.{' '}
              <b className="font-medium text-ink">This is still observational.</b> Whatever made someone add a
              widget may also have made them come back, and matching on past activity cannot see that.
            </p>
          </div>
        ) : (
          <NotEnoughData
            text={`This takes 30 devices that added a first widget over 4 weeks ago, with 4 weeks of data before that. This period has ${adders}.`}
          />
        )
      }
    </InsightCard>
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
        const { adders, controls, difference, interval } = outcome[method];
        return (
          <div key={method} className="grid gap-1">
            <p className="flex flex-wrap gap-x-2 tabular-nums">
              <span className="font-medium capitalize">{method}</span> {signed(difference)} (
              {interval.map(signed).join(' to ')})
              <span className="ms-auto text-muted">
                {formatValue(adders, unit)} against {formatValue(controls, unit)}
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
