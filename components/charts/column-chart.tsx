import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Rectangle, Tooltip, XAxis, YAxis } from 'recharts';
import { formatTick } from '../format';
import { ChartFrame } from './frame';
import { valueTicks } from './ticks';
import { bucketTick, FAINT, type TimeChartProps, BucketTooltip } from './time-series';

const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--muted)', fontSize: 12 } };

export function ColumnChart(chart: TimeChartProps): ReactNode {
  const { measure, unit, step, buckets, series, unfinished } = chart;
  const ticks = valueTicks(
    series.flatMap(({ values }) => values),
    unit,
  );
  const open = unfinished ? buckets.length - 1 : undefined;
  return (
    <ChartFrame measure={measure} legend={series}>
      <BarChart
        responsive
        aria-label={measure}
        data={buckets.map((bucket, index) => ({ bucket, index }))}
        className="size-full"
        margin={{ top: 8, right: 16 }}
        barGap={1}
        barCategoryGap="16%"
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...AXIS}
          dataKey="bucket"
          minTickGap={step ? 36 : 4}
          interval="equidistantPreserveStart"
          tickFormatter={(bucket: string) => bucketTick(bucket, step)}
        />
        <YAxis
          {...AXIS}
          width={48}
          ticks={ticks}
          domain={[0, ticks.at(-1) ?? 1]}
          tickFormatter={(value: number) => formatTick(value, unit)}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ fill: 'var(--wash)' }}
          content={({ label }) => (
            <div role="status">
              <BucketTooltip {...chart} index={buckets.indexOf(String(label))} />
            </div>
          )}
        />
        {series.map(({ title, color, values }) => (
          <Bar
            key={title}
            dataKey={({ index }: { index: number }) => values[index]}
            isAnimationActive={false}
            maxBarSize={44}
            shape={({ x, y, width, height, index }) => (
              <Rectangle
                {...{ x, y, width, height }}
                radius={[2, 2, 0, 0]}
                fill={color}
                fillOpacity={index === open ? FAINT : 1}
              />
            )}
          />
        ))}
      </BarChart>
    </ChartFrame>
  );
}
