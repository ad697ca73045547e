'use client';

import type { ReactNode } from 'react';
import {
  Area,
  Bar,
  CartesianGrid,
  ComposedChart,
  Line,
  Rectangle,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import { formatDate, formatMonth, formatTick, formatValue, type Unit } from '../format';
import type { ChartUnit } from '../report/view';
import { AXIS, ChartFrame, Tip } from './frame';

export interface Series {
  title: string;
  color: string;
  /** One for each bucket. */
  values: (number | null)[];
  /** `faint` is for the period that is compared with. */
  shape: 'area' | 'line' | 'bar' | 'faint';
}

export interface Mark {
  bucket: string;
  title: string;
}

export interface TimeChartProps {
  /** What the vertical axis counts, such as "Taps a day". */
  measure: string;
  unit: Unit;
  step: ChartUnit;
  buckets: string[];
  series: Series[];
  /** Whether the last bucket is still filling. */
  unfinished: boolean;
  marks?: Mark[];
}

const FAINT = 0.4;

export function TimeChart({
  measure,
  unit,
  step,
  buckets,
  series,
  unfinished,
  marks = [],
}: TimeChartProps): ReactNode {
  const points = buckets.map((bucket, index) => ({ bucket, index }));
  const open = unfinished ? buckets.length - 1 : Infinity;
  return (
    <ChartFrame measure={measure} legend={series}>
      <ComposedChart
        responsive
        title={measure}
        data={points}
        className="size-full"
        margin={{ top: marks.length > 0 ? 18 : 8, right: 8 }}
        barGap={1}
        barCategoryGap="18%"
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...AXIS}
          dataKey="bucket"
          minTickGap={36}
          interval="preserveStartEnd"
          tickFormatter={(bucket: string) => (step === 'month' ? formatMonth(bucket) : formatDate(bucket))}
        />
        <YAxis
          {...AXIS}
          width={48}
          niceTicks="snap125"
          allowDecimals={unit !== 'count'}
          tickFormatter={(value: number) => formatTick(value, unit)}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: 'var(--edge)' }}
          content={({ label }) => {
            const index = buckets.indexOf(String(label));
            if (index < 0) return null;
            const notes = marks
              .filter(({ bucket }) => bucket === label)
              .map(({ title }) => `Version ${title} arrived`);
            return (
              <Tip
                title={bucketTitle(String(label), step) + (index === open ? ', so far' : '')}
                lines={series.map(({ title, color, values }) => ({
                  title,
                  color,
                  value: formatValue(values[index], unit),
                }))}
                note={notes.join('. ')}
              />
            );
          }}
        />
        {marks.map(({ bucket, title }) => (
          <ReferenceLine
            key={title}
            x={bucket}
            stroke="var(--edge)"
            strokeDasharray="2 3"
            label={{ value: title, position: 'top', fill: 'var(--muted)', fontSize: 11 }}
          />
        ))}
        {series.map((each, index) => (
          <Drawing key={index} {...each} open={open} />
        ))}
      </ComposedChart>
    </ChartFrame>
  );
}

/** The bucket at `open` is drawn dashed or pale, so that half a day does not read as a drop. */
function Drawing({ color, values, shape, open }: Series & { open: number }): ReactNode {
  const between =
    (first: number, last: number) =>
    ({ index }: { index: number }): number | null =>
      index >= first && index <= last ? (values[index] ?? null) : null;
  const all = between(0, Infinity);
  const line = { stroke: color, strokeWidth: 2, isAnimationActive: false, dot: values.length <= 2 };

  if (shape === 'faint')
    return <Line {...line} dataKey={all} strokeWidth={1.5} strokeOpacity={FAINT} activeDot={false} />;
  if (shape === 'bar') {
    return (
      <Bar
        dataKey={all}
        isAnimationActive={false}
        maxBarSize={36}
        shape={({ x, y, width, height, index }) => (
          <Rectangle
            {...{ x, y, width, height }}
            radius={[2, 2, 0, 0]}
            fill={color}
            fillOpacity={index === open ? FAINT : 1}
          />
        )}
      />
    );
  }
  const fill = (opacity: number): { fill: string; fillOpacity: number } => ({
    fill: color,
    fillOpacity: shape === 'area' ? opacity : 0,
  });
  return (
    <>
      <Area {...line} {...fill(0.1)} dataKey={between(0, open - 1)} />
      <Area {...line} {...fill(0.04)} dataKey={between(open - 1, open)} strokeDasharray="4 4" />
    </>
  );
}

function bucketTitle(bucket: string, step: ChartUnit): string {
  if (step === 'month') return formatMonth(bucket);
  return step === 'week'
    ? `Week of ${formatDate(bucket, { year: true })}`
    : formatDate(bucket, { weekday: true, year: true });
}
