import type { ReactNode } from 'react';
import { ComposedChart, ReferenceDot, ReferenceLine, XAxis, YAxis } from 'recharts';
import type { Interval } from '@/server/analytics/insights/statistics';

interface IntervalChartProps {
  value: number;
  interval: Interval;
  among: Interval[];
  color: string;
}

/** An estimate and its interval, on a scale that holds zero and all of `among`. */
export function IntervalChart({ value, interval, among, color }: IntervalChartProps): ReactNode {
  const [least, most] = [Math.min(0, ...among.flat()), Math.max(0, ...among.flat())];
  return (
    <ComposedChart
      responsive
      accessibilityLayer={false}
      data={[{ x: value, y: 0 }]}
      className="pointer-events-none size-full"
      margin={{ left: 12, right: 12 }}
    >
      <XAxis hide type="number" dataKey="x" domain={[least, most > least ? most : 1]} allowDataOverflow />
      <YAxis hide type="number" dataKey="y" domain={[-1, 1]} allowDataOverflow />
      <ReferenceLine x={0} stroke="var(--edge)" />
      <ReferenceLine
        segment={[
          { x: interval[0], y: 0 },
          { x: interval[1], y: 0 },
        ]}
        ifOverflow="visible"
        stroke={color}
        strokeWidth={8}
        strokeOpacity={0.4}
      />
      <ReferenceDot x={value} y={0} r={6} ifOverflow="visible" fill={color} stroke="none" />
    </ComposedChart>
  );
}
