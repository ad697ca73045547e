import type { ReactNode } from 'react';
import type { Interval } from '@/server/analytics/insights/statistics';

/** An estimate and its interval, on a scale that holds zero and all of `among`. */
export function IntervalBar({
  value,
  interval,
  among,
  color,
}: {
  value: number;
  interval: Interval;
  among: Interval[];
  color: string;
}): ReactNode {
  const [least, most] = [Math.min(0, ...among.flat()), Math.max(0, ...among.flat())];
  const place = (number: number): number => 3 + (94 * (number - least)) / (most - least || 1);
  return (
    <div aria-hidden dir="ltr" className="relative h-6 rounded-md bg-wash">
      <span className="absolute inset-y-0 border-l border-edge" style={{ left: `${place(0)}%` }} />
      <span
        className="absolute top-2 h-2 rounded-full opacity-40"
        style={{ left: `${place(interval[0])}%`, right: `${100 - place(interval[1])}%`, background: color }}
      />
      <span
        className="absolute top-1.5 size-3 -translate-x-1/2 rounded-full"
        style={{ left: `${place(value)}%`, background: color }}
      />
    </div>
  );
}
