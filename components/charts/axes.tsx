import type { ReactNode } from 'react';
import { CartesianGrid, XAxis, YAxis } from 'recharts';
import { formatTick } from '../format';
import { valueTicks } from './ticks';
import { bucketTicks, type TimeChartProps } from './time-series';

const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--muted)', fontSize: 12 } };

interface AxesProps extends TimeChartProps {
  /** Which end of the horizontal axis always has a label. */
  labelled: 'Start' | 'End';
}

/** The grid and both axes, for data whose rows each have a `bucket`. */
export function Axes({ unit, step, buckets, series, labelled }: AxesProps): ReactNode {
  const ticks = valueTicks(
    series.flatMap(({ values }) => values),
    unit,
  );
  return (
    <>
      <CartesianGrid vertical={false} stroke="var(--line)" />
      <XAxis
        {...AXIS}
        dataKey="bucket"
        minTickGap={step ? 36 : 4}
        interval={`equidistantPreserve${labelled}`}
        {...bucketTicks(buckets, step)}
      />
      <YAxis
        {...AXIS}
        width={unit === 'seconds' ? 80 : 48}
        ticks={ticks}
        domain={[ticks[0] ?? 0, ticks.at(-1) ?? 1]}
        tickFormatter={(value: number) => formatTick(value, unit)}
      />
    </>
  );
}
