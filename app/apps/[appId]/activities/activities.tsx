'use client';

import type { ReactNode } from 'react';
import { metricColor, seriesColor } from '@/components/charts/colors';
import { Swatch } from '@/components/charts/frame';
import { ColumnChart, ShareChart } from '@/components/charts/lazy';
import type { TimeChartProps } from '@/components/charts/time-series';
import { formatValue } from '@/components/format';
import { BreakdownCard, ReportCard } from '@/components/report/cards';
import { Headlines } from '@/components/report/headlines';
import type { ReportSpec } from '@/components/report/plan';
import { Columns, ReportPage } from '@/components/report/report-page';
import { EVERY_ROW, numberColumn, textColumn } from '@/components/report/report-table';
import { chartTable } from '@/components/report/trend';
import { type ReportData, useReport } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import { PushesCard } from './pushes-card';

/** Where each bin begins. Durations stop at 8 hours. */
const MINUTES = [0, 1, 5, 15, 30, 60, 120, 240];

const OUTCOMES = [
  { metric: 'activitiesEnded', title: 'Ended', color: seriesColor(3) },
  { metric: 'activitiesDismissed', title: 'Dismissed early', color: seriesColor(6) },
  { metric: 'activitiesUnfinished', title: 'Unfinished', color: 'var(--edge)' },
] as const;

export function Activities(): ReactNode {
  const spec: ReportSpec = {
    metrics: ['activitiesStarted', 'activitiesTapped', 'activityTapRate', 'activityDurationMedian'],
    by: [useView().unit],
  };
  return (
    <ReportPage title="Live Activities">
      <Headlines
        headlines={[
          { metric: 'activitiesStarted', spec, title: 'Started' },
          { metric: 'activitiesTapped', spec, title: 'Tapped' },
          { metric: 'activityTapRate', spec, title: 'Tap rate' },
          { metric: 'activityDurationMedian', spec },
        ]}
      />
      <Columns>
        <Outcomes />
        <Distribution
          title="Duration"
          measure="Finished activities, by minutes that they ran"
          metric="activitiesFinished"
          by="duration"
        />
        <BreakdownCard title="Taps by region" spec={{ metrics: ['activityTaps'], by: ['region'] }} />
        <Distribution
          title="When taps come"
          measure="Taps, by minutes since the start"
          metric="activityTaps"
          by="minute"
        />
      </Columns>
      <BreakdownCard
        title="Kinds"
        height="h-44"
        spec={{ metrics: ['activitiesStarted', 'activityTapRate', 'activityDurationMedian'], by: ['kind'] }}
      />
      <PushesCard />
    </ReportPage>
  );
}

const OUTCOME_COLUMNS = [
  textColumn('title', 'Outcome'),
  numberColumn('count', 'Activities'),
  numberColumn('share', 'Share', 'rate'),
];

function outcomesIn({
  totals,
}: ReportData): ((typeof OUTCOMES)[number] & { count: number; share: number | null })[] {
  const all = OUTCOMES.reduce((sum, { metric }) => sum + (totals[metric] ?? 0), 0);
  return OUTCOMES.map((outcome) => {
    const count = totals[outcome.metric] ?? 0;
    return { ...outcome, count, share: all ? count / all : null };
  });
}

function Outcomes(): ReactNode {
  const report = useReport({ metrics: OUTCOMES.map(({ metric }) => metric) });
  return (
    <ReportCard
      title="How they finish"
      report={report}
      height="min-h-64"
      table={(data) => ({ columns: OUTCOME_COLUMNS, rows: outcomesIn(data) })}
    >
      {(data) => {
        const outcomes = outcomesIn(data);
        return (
          <>
            <div aria-hidden className="mb-3 h-4 overflow-hidden rounded-md">
              <ShareChart parts={outcomes.map(({ count, color }) => ({ value: count, color }))} />
            </div>
            <ul className="divide-y">
              {outcomes.map(({ metric, title, color, count, share }) => (
                <li key={metric} className="py-2.5">
                  <p className="flex items-center gap-2 font-medium">
                    <Swatch color={color} /> {title}{' '}
                    <span className="ms-auto tabular-nums">{formatValue(count)}</span>{' '}
                    <span className="w-12 text-end font-normal text-muted tabular-nums">
                      {formatValue(share, 'rate')}
                    </span>
                  </p>
                  <p className="ps-4 text-xs text-muted">{metricOf(metric).description}</p>
                </li>
              ))}
            </ul>
          </>
        );
      }}
    </ReportCard>
  );
}

function Distribution({
  title,
  measure,
  metric,
  by,
}: {
  title: string;
  measure: string;
  metric: MetricName;
  by: 'duration' | 'minute';
}): ReactNode {
  const report = useReport({ metrics: [metric], by: [by], limit: EVERY_ROW });
  const bins = ({ rows }: ReportData): Pick<TimeChartProps, 'buckets' | 'series' | 'unit'> => {
    const binOf = (label: unknown): number =>
      MINUTES.findLastIndex((from) => Number(label) / (by === 'duration' ? 60 : 1) >= from);
    const values = MINUTES.map((_, bin) =>
      rows.reduce((sum, row) => sum + (binOf(row[by]) === bin ? Number(row[metric]) : 0), 0),
    );
    return {
      unit: 'count',
      buckets: MINUTES.map((from, bin) =>
        bin + 1 < MINUTES.length ? `${from}–${MINUTES[bin + 1]}` : `${from}+`,
      ),
      series: [{ title: metricOf(metric).title, color: metricColor(metric), shape: 'area', values }],
    };
  };
  return (
    <ReportCard
      title={title}
      report={report}
      table={(data) => chartTable(textColumn(by, 'Minutes'), bins(data))}
    >
      {(data) => <ColumnChart measure={measure} {...bins(data)} />}
    </ReportCard>
  );
}
