// What lines and columns over time have in common.
import type { ReactNode } from 'react';
import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import { formatDate, formatMonth, formatValue, type Unit } from '../format';
import { ChartTooltip } from './frame';

export interface Series {
  title: string;
  color: string;
  /** One for each bucket. */
  values: (number | null)[];
  /** `faint` is for the period that is compared with. */
  shape: 'area' | 'line' | 'faint';
}

export interface ReleaseMark {
  bucket: string;
  title: string;
}

export interface TimeChartProps {
  /** What the vertical axis counts, such as "Taps, by day". */
  measure: string;
  unit: Unit;
  /** Without one, the buckets are shown as they are. */
  step?: TimeUnit;
  buckets: string[];
  series: Series[];
  /** The last bucket is still filling. It is drawn dashed or pale, so that half a day does not read as a drop. */
  unfinished?: boolean;
  marks?: ReleaseMark[];
}

export const FAINT = 0.4;

const hourOf = (bucket: string): string => bucket.slice(11, 16);

/** Past this many hours, an axis marks days only. */
const MAX_HOURS_MARKED = 72;

function bucketTick(bucket: string, step: TimeUnit | undefined): string {
  return step ? (step === 'month' ? formatMonth : formatDate)(bucket) : bucket;
}

/** The buckets that may have a label, and its text. Any of them may be skipped, so each must stand alone. */
export function bucketTicks(
  buckets: string[],
  step: TimeUnit | undefined,
): { ticks?: string[]; tickFormatter: (bucket: string) => string } {
  if (step !== 'hour') return { tickFormatter: (bucket) => bucketTick(bucket, step) };
  const firstHours = buckets.filter((bucket, index) => !buckets[index - 1]?.startsWith(bucket.slice(0, 10)));
  if (buckets.length > MAX_HOURS_MARKED)
    return { ticks: firstHours, tickFormatter: (bucket) => formatDate(bucket) };
  return {
    tickFormatter: (bucket) => (firstHours.length > 1 ? `${formatDate(bucket)}, ` : '') + hourOf(bucket),
  };
}

export function bucketTitle(bucket: string, step: TimeUnit | undefined): string {
  if (step === 'hour') return `${formatDate(bucket, { weekday: true, year: true })}, ${hourOf(bucket)}`;
  if (step === 'week') return `Week of ${formatDate(bucket, { year: true })}`;
  return step === 'day' ? formatDate(bucket, { weekday: true, year: true }) : bucketTick(bucket, step);
}

export function BucketTooltip({
  index,
  buckets,
  step,
  series,
  unit,
  unfinished,
  marks = [],
}: TimeChartProps & { index: number }): ReactNode {
  const bucket = buckets[index];
  if (bucket === undefined) return null;
  return (
    <ChartTooltip
      title={bucketTitle(bucket, step) + (unfinished && index === buckets.length - 1 ? ', so far' : '')}
      lines={series.map(({ values, ...key }) => ({ ...key, value: formatValue(values[index], unit) }))}
      note={marks
        .flatMap((mark) => (mark.bucket === bucket ? `Version ${mark.title} arrived.` : []))
        .join(' ')}
    />
  );
}
