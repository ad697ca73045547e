// Large numbers with their change, which choose the chart below them.
import clsx from 'clsx';
import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import { parseDay } from '@/server/platform/time/days';
import type { ReleaseMark } from '../charts/time-series';
import { formatRange, formatValue, type Unit } from '../format';
import { CARD } from '../ui/card';
import { FAILURE_TITLES } from '../ui/query-boundary';
import { type QueryState, shownIn } from '../ui/query-state';
import { ReportTools } from './card-tools';
import { changeOf, isTooEarly } from './change';
import { dimensionNoun, isDimension } from './labels';
import { planReport, type ReportSpec, takesHours } from './plan';
import { ReportBoundary } from './report-boundary';
import { useSource } from './source';
import { metricSeries, Trend, type TrendProps, trendTable } from './trend';
import { unitOf } from './units';
import { type ReportData, useAnswers, useEarlierReport, useReport } from './use-report';
import { useChoice, useView } from './view';

export interface Headline {
  metric: MetricName;
  /** By the page's time unit. Headlines with the same spec share a request. */
  spec: ReportSpec;
  title?: string;
  /** In place of the metric's own, where the spec narrows what it counts. */
  description?: string;
}

const FEWER_IS_BETTER: MetricName[] = ['removals', 'failedActions', 'activitiesDismissed'];
const NEITHER_IS_BETTER: MetricName[] = ['refreshes', 'activityDurationMedian'];

export const titleOf = ({ title, metric }: Headline): string => title ?? metricOf(metric).title;
const descriptionOf = ({ description, metric }: Headline): string =>
  description ?? metricOf(metric).description;

export function Headlines({ headlines, marks }: { headlines: Headline[]; marks?: ReleaseMark[] }): ReactNode {
  const view = useView();
  const answers = useAnswers(headlines.map(({ spec }) => spec));
  // The default is the first that can take the page's filters, then that has something to draw, then that has hours.
  const drawbacks = (headline: Headline): number => {
    const { metric, spec } = headline;
    if (planReport(spec, view).conflict) return 4;
    const isBlank = answers[headlines.indexOf(headline)]?.rows.every((row) => !row[metric]);
    return (isBlank ? 2 : 0) + Number(view.unit === 'hour' && !takesHours(metric));
  };
  const [metric, choose] = useChoice(
    'metric',
    headlines.toSorted((a, b) => drawbacks(a) - drawbacks(b)).map((headline) => headline.metric),
  );
  const chosen = headlines.find((headline) => headline.metric === metric);
  return (
    <section aria-label="Headline numbers" className={CARD}>
      <div
        className={clsx(
          'grid auto-cols-fr grid-cols-2 gap-1 border-b p-1.5 sm:p-2',
          headlines.length > 4
            ? 'sm:grid-cols-3 lg:grid-flow-col lg:grid-cols-none'
            : 'md:grid-flow-col md:grid-cols-none',
        )}
      >
        {headlines.map((headline) => (
          <HeadlineButton
            key={headline.metric}
            headline={headline}
            chosen={headline === chosen}
            onChoose={() => choose(headline.metric)}
          />
        ))}
      </div>
      {chosen && <Chart key={chosen.metric} headline={chosen} marks={marks} />}
    </section>
  );
}

function HeadlineButton({
  headline,
  chosen,
  onChoose,
}: {
  headline: Headline;
  chosen: boolean;
  onChoose: () => void;
}): ReactNode {
  const { metric, spec } = headline;
  const [{ state, answer }, earlier] = [useReport(spec), useEarlierReport(spec)];
  const unit = unitOf(metric, shownIn(state)?.meta);
  return (
    <button
      aria-pressed={chosen}
      title={descriptionOf(headline)}
      onClick={onChoose}
      className="group grid content-start gap-0.5 rounded-xl px-3 py-2.5 text-start -outline-offset-2 hover:bg-wash aria-pressed:bg-wash"
    >
      <span className="truncate text-[13px] font-medium text-muted group-aria-pressed:text-ink">
        {titleOf(headline)}
      </span>
      <span
        data-metric={metric}
        className={clsx(
          'text-2xl font-semibold tracking-tight tabular-nums sm:text-3xl',
          state.status === 'stale' && 'opacity-60',
        )}
      >
        {formatValue(shownIn(state)?.totals[metric], unit)}
      </span>
      <span className="flex h-4 items-center gap-1 text-xs whitespace-nowrap text-muted">
        {whyNone(state) ?? (
          <Change
            metric={metric}
            unit={unit}
            value={answer?.totals[metric]}
            before={earlier?.totals[metric]}
          />
        )}
      </span>
    </button>
  );
}

function whyNone(state: QueryState<unknown>): string | undefined {
  if (state.status === 'offline' || state.status === 'failed') return FAILURE_TITLES[state.status];
  if (state.status !== 'impossible') return undefined;
  return state.field && isDimension(state.field) ? `Not by ${dimensionNoun(state.field)}` : 'Cannot be shown';
}

function Change({
  metric,
  unit,
  value,
  before,
}: {
  metric: MetricName;
  unit: Unit;
  value?: number | null;
  before?: number | null;
}): ReactNode {
  const [{ range }, { today }] = [useView(), useSource()];
  if (value == null || before == null) return null;
  if (isTooEarly(metricOf(metric), range, today)) return 'So far';
  const change = changeOf(value, before, unit);
  if (!change) return before === 0 && value !== 0 && unit !== 'rate' ? 'None before' : 'No change';
  const tone = change.up === FEWER_IS_BETTER.includes(metric) ? 'text-bad' : 'text-good';
  const Arrow = change.up ? ArrowUp : ArrowDown;
  return (
    <>
      <span className={clsx('flex items-center font-medium', !NEITHER_IS_BETTER.includes(metric) && tone)}>
        <Arrow size={12} />
        <span className="sr-only">{change.up ? 'Up' : 'Down'} </span>
        {change.text}
      </span>{' '}
      from {formatValue(before, unit)}
    </>
  );
}

function daysOf({ meta }: ReportData): string {
  return formatRange({ from: parseDay(meta.from) ?? 0, to: parseDay(meta.to) ?? 0 });
}

function Chart({ headline, marks }: { headline: Headline; marks?: ReleaseMark[] }): ReactNode {
  const { metric, spec } = headline;
  const [report, earlier] = [useReport(spec), useEarlierReport(spec)];
  const title = titleOf(headline);
  const compared = report.answer && !report.specs[0]?.range && earlier?.totals[metric] ? earlier : undefined;
  const trend = (data: ReportData, prefix = ''): TrendProps => ({
    data,
    noun: title,
    unit: unitOf(metric, data.meta),
    marks: report.answer && marks,
    series: [
      { ...metricSeries(data, metric, 'area'), title: compared ? prefix + daysOf(data) : title },
      ...(compared ? [{ ...metricSeries(compared, metric, 'faint'), title: prefix + daysOf(compared) }] : []),
    ],
  });
  return (
    <div className="grid grid-cols-1 gap-2 p-4 sm:p-5">
      <div className="flex items-start gap-1">
        <p className="me-auto min-h-7 pe-2 pt-1 text-muted">{descriptionOf(headline)}</p>
        <ReportTools title={title} report={report} table={(data) => trendTable(trend(data, `${title}, `))} />
      </div>
      <ReportBoundary report={report} height="h-64 sm:h-80">
        {(data) => <Trend {...trend(data)} />}
      </ReportBoundary>
    </div>
  );
}
