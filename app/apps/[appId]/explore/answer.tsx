import type { ReactNode } from 'react';
import { metricColor } from '@/components/charts/colors';
import { ColumnChart, LineChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { ReportCard } from '@/components/report/cards';
import { EVERY_ROW, reportTable } from '@/components/report/report-table';
import { useSource } from '@/components/report/source';
import { groupTitle, SplitTrend } from '@/components/report/split-trend';
import { metricSeries, numberIn, Trend } from '@/components/report/trend';
import { type ReportData, useReport } from '@/components/report/use-report';
import { DataTable } from '@/components/ui/data-table';
import { Skeleton } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Question } from './question';

const MAX_BARS = 15;

export function Answer({ question }: { question: Question }): ReactNode {
  const { metrics, unit, splits, chart } = question;
  const source = useSource();
  const report = useReport({ metrics, by: [unit ?? [], splits].flat(), limit: EVERY_ROW });
  return (
    <ReportCard title="Answer" report={report} height="grid min-h-66 grid-cols-1">
      {(data) => (
        <div className="grid grid-cols-1 content-start gap-5">
          <Totals data={data} />
          {chart === 'table' ? (
            <DataTable title="the answer" table={reportTable(data.spec, data, source)} />
          ) : data.spec.by?.join() !== report.spec.by?.join() ? (
            <Skeleton className="h-72" />
          ) : (
            data.spec.metrics.map((metric) =>
              unit ? (
                <div key={metric} className="h-72">
                  <OverTime metric={metric} data={data} question={question} />
                </div>
              ) : (
                <Bars key={metric} metric={metric} data={data} />
              ),
            )
          )}
        </div>
      )}
    </ReportCard>
  );
}

function Totals({ data: { spec, totals } }: { data: ReportData }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-x-10 gap-y-2">
      {spec.metrics.map((metric) => (
        <div key={metric}>
          <dt className="text-xs text-muted">{metricOf(metric).title}</dt>
          <dd data-metric={metric} className="text-2xl font-semibold tracking-tight tabular-nums">
            {formatValue(totals[metric], metricOf(metric).unit)}
          </dd>
        </div>
      ))}
    </dl>
  );
}

function OverTime({
  metric,
  data,
  question,
}: {
  metric: MetricName;
  data: ReportData;
  question: Question;
}): ReactNode {
  const Chart = question.chart === 'bar' ? ColumnChart : LineChart;
  const isSplit = question.splits.length > 0;
  const { result } = useReport({ metrics: data.spec.metrics, by: data.spec.by?.slice(0, 1) }, isSplit);
  const { title, unit } = metricOf(metric);
  if (!isSplit)
    return (
      <Trend
        data={data}
        noun={title}
        unit={unit}
        series={[metricSeries(data, metric, 'area')]}
        Chart={Chart}
      />
    );
  return (
    <QueryBoundary query={result}>
      {(whole) => <SplitTrend metric={metric} whole={whole} split={data} Chart={Chart} />}
    </QueryBoundary>
  );
}

function Bars({ metric, data: { spec, rows } }: { metric: MetricName; data: ReportData }): ReactNode {
  const source = useSource();
  const { title, unit } = metricOf(metric);
  const bars = rows
    .flatMap((row) => (numberIn(row, metric) ? { row, value: numberIn(row, metric) ?? 0 } : []))
    .sort((a, b) => b.value - a.value);
  const largest = Math.max(Number.MIN_VALUE, bars[0]?.value ?? 0);
  return (
    <figure className="grid grid-cols-1 gap-1">
      <figcaption className="text-xs text-muted">
        {title}
        {bars.length > MAX_BARS && `, the highest ${MAX_BARS} of ${formatValue(bars.length)}`}
      </figcaption>
      <ol className="grid grid-cols-1 gap-0.5">
        {bars.slice(0, MAX_BARS).map(({ row, value }, index) => (
          <li key={index} className="relative flex h-7 items-center justify-between gap-4 px-2">
            <span
              className="absolute inset-y-0 start-0 rounded-md opacity-20"
              style={{ width: `${Math.max(0, (100 * value) / largest)}%`, background: metricColor(metric) }}
            />
            <bdi className="relative truncate">{groupTitle(row, spec.by ?? [], source)}</bdi>{' '}
            <span className="relative whitespace-nowrap tabular-nums">{formatValue(value, unit)}</span>
          </li>
        ))}
      </ol>
    </figure>
  );
}
