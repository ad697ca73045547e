import type { ReactNode } from 'react';
import type { DimensionName } from '@/server/analytics/reports/dimensions';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Label } from '@/server/model/labels/filter';
import { metricColor } from '../charts/colors';
import { formatValue } from '../format';
import { dimensionTitle, labelTitle } from './labels';
import { numberIn } from './trend';
import { unitOf } from './units';
import type { ReportData } from './use-report';
import { filterBy } from './view';

/** Headings that fit over a column of numbers. */
const SHORT_TITLES: Partial<Record<MetricName, string>> = {
  installedDevices: 'Devices',
  tapDevices: 'Devices',
  actionDevices: 'Devices',
  failedActions: 'Failed',
  activitiesStarted: 'Started',
  activitiesTapped: 'Tapped',
  activityTapRate: 'Tap rate',
  activitiesDismissed: 'Dismissed',
  activityDurationMedian: 'Median',
  activityTaps: 'Taps',
  goalValue: 'Value',
};

/** A report by one dimension, as a table with bars. Every row is a filter. */
export function Breakdown({
  data: { spec, rows, meta },
  columns = spec.metrics,
  beside,
}: {
  data: ReportData;
  /** Those that the report lacks are left blank. */
  columns?: MetricName[];
  beside?: (label: Label) => ReactNode;
}): ReactNode {
  const dimension = spec.by?.[0] as DimensionName;
  const [first = 'taps'] = spec.metrics;
  const largest = rows.reduce((most, row) => Math.max(most, numberIn(row, first) ?? 0), Number.MIN_VALUE);
  return (
    <div className="h-full overflow-y-auto [scrollbar-width:thin]">
      <table className="w-full border-separate border-spacing-y-0.5">
        <thead className="sticky top-0 z-10 bg-card text-xs text-muted">
          <tr>
            <th className="w-full min-w-28 ps-2 pb-1 text-start font-normal">{dimensionTitle(dimension)}</th>
            {columns.map((metric) => (
              <th
                key={metric}
                title={
                  spec.metrics.includes(metric)
                    ? metricOf(metric).description
                    : `${metricOf(metric).title} cannot take this filter.`
                }
                className="ps-4 pb-1 text-end font-normal whitespace-nowrap"
              >
                {SHORT_TITLES[metric] ?? metricOf(metric).title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => {
            const label = row[dimension] as Label;
            const title = labelTitle(dimension, label);
            return (
              <tr key={label ?? ''}>
                <th scope="row" className="relative max-w-0 p-0 font-normal">
                  <span
                    className="absolute inset-y-0 start-0 rounded-md opacity-15"
                    style={{
                      width: `${(100 * (numberIn(row, first) ?? 0)) / largest}%`,
                      background: metricColor(first),
                    }}
                  />
                  <span className="relative flex items-center">
                    <button
                      title={`Filter by ${title}`}
                      onClick={() => filterBy(dimension, label)}
                      className="h-7 min-w-0 grow truncate rounded-md px-2 text-start -outline-offset-2 hover:underline"
                    >
                      <bdi className={label === null ? 'italic' : undefined}>{title}</bdi>
                    </button>
                    {beside?.(label)}
                  </span>
                </th>
                {columns.map((metric) => (
                  <td key={metric} className="ps-4 text-end whitespace-nowrap tabular-nums">
                    {formatValue(numberIn(row, metric), unitOf(metric, meta))}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
      {meta.hasMore && (
        <p className="px-2 py-1 text-xs text-muted">
          The first {rows.length} of {formatValue(meta.totalRows)}. “All rows” has the rest.
        </p>
      )}
    </div>
  );
}
