import type { ReactNode } from 'react';
import { metricColor } from '@/components/charts/colors';
import { ColumnChart, LineChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { ReportCard } from '@/components/report/cards';
import { planReport } from '@/components/report/plan';
import { EVERY_ROW, everyRow, reportTable } from '@/components/report/report-table';
import { useSource } from '@/components/report/source';
import { groupTitle, SplitTrend } from '@/components/report/split-trend';
import { metricSeries, numberIn, Trend } from '@/components/report/trend';
import { unitOf } from '@/components/report/units';
import { type ReportData, type Reports, useReports } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { DataTable } from '@/components/ui/data-table';
import { Skeleton } from '@/components/ui/notice';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import { required } from '@/server/platform/required';
import { useKindColors } from '../widgets/kind-colors';
import type { Question } from './question';

const MAX_BARS = 15;

export function Answer({ question: { metrics, unit, splits, chart } }: { question: Question }): ReactNode {
  const source = useSource();
  const by = [unit ?? [], splits].flat();
  const needsWhole = unit && splits.length > 0 && chart !== 'table';
  const asked = { metrics, by, limit: EVERY_ROW };
  const conflict = planReport(asked, useView()).conflict;
  const report = useReports(needsWhole && !conflict ? [asked, { metrics, by: [unit] }] : [asked]);
  const colors = useKindColors(Boolean(needsWhole) && splits.join() === 'kind');
  const Chart = chart === 'bar' ? ColumnChart : LineChart;
  const mainOf = ([data]: Reports): ReportData => required(data, 'the answer');

  const draw = (data: ReportData, whole: ReportData | undefined): ReactNode => {
    if (chart === 'table') return <DataTable title="the answer" table={reportTable(data, source)} />;
    // The last answer may have another shape than this chart needs.
    if (data.spec.by?.join() !== by.join() || (needsWhole && !whole)) return <Skeleton className="h-72" />;
    return data.spec.metrics.map((metric) =>
      unit ? (
        <div key={metric} className="h-72">
          {whole ? (
            <SplitTrend metric={metric} whole={whole} split={data} colors={colors} Chart={Chart} />
          ) : (
            <Trend
              data={data}
              noun={metricOf(metric).title}
              unit={unitOf(metric, data.meta)}
              series={[metricSeries(data, metric, 'area')]}
              Chart={Chart}
            />
          )}
        </div>
      ) : (
        <Bars key={metric} metric={metric} data={data} />
      ),
    );
  };
  return (
    <ReportCard
      title="Answer"
      report={report}
      table={(all) => everyRow(mainOf(all), source)}
      height="grid min-h-66 grid-cols-1"
    >
      {(all) => (
        <div className="grid grid-cols-1 content-start gap-5">
          <Totals data={mainOf(all)} />
          {draw(mainOf(all), all[1])}
        </div>
      )}
    </ReportCard>
  );
}

function Totals({ data: { spec, totals, meta } }: { data: ReportData }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-x-10 gap-y-2">
      {spec.metrics.map((metric) => (
        <div key={metric}>
          <dt className="text-xs text-muted">{metricOf(metric).title}</dt>
          <dd data-metric={metric} className="text-2xl font-semibold tracking-tight tabular-nums">
            {formatValue(totals[metric], unitOf(metric, meta))}
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Bars({ metric, data: { spec, rows, meta } }: { metric: MetricName; data: ReportData }): ReactNode {
  const source = useSource();
  const [{ title }, unit] = [metricOf(metric), unitOf(metric, meta)];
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
