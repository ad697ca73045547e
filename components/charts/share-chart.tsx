import type { ReactNode } from 'react';
import { Bar, BarChart, XAxis, YAxis } from 'recharts';

/** The parts of a whole, as one stacked bar. */
export function ShareChart({ parts }: { parts: { value: number; color: string }[] }): ReactNode {
  return (
    <BarChart
      responsive
      accessibilityLayer={false}
      layout="vertical"
      stackOffset="expand"
      data={[{}]}
      className="pointer-events-none size-full"
      margin={{ top: -1, right: -1, bottom: -1, left: -1 }}
      barCategoryGap={0}
    >
      <XAxis hide type="number" domain={[0, 1]} />
      <YAxis hide type="category" />
      {parts.map(({ value, color }, index) => (
        <Bar
          key={index}
          dataKey={() => value}
          stackId="whole"
          isAnimationActive={false}
          fill={color}
          stroke="var(--card)"
          strokeWidth={2}
        />
      ))}
    </BarChart>
  );
}
