import type { ReactNode } from 'react';
import { Bar, BarChart, Rectangle, Tooltip } from 'recharts';
import { Axes } from './axes';
import { ChartFrame } from './frame';
import { BucketTooltip, FAINT, type TimeChartProps } from './time-series';

export function ColumnChart(chart: TimeChartProps): ReactNode {
  const { measure, buckets, series, unfinished } = chart;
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
        <Axes {...chart} labelled="Start" />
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
