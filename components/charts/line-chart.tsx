import { type ReactNode, useMemo } from 'react';
import { Area, AreaChart, ReferenceDot, ReferenceLine, useXAxisScale } from 'recharts';
import { Axes } from './axes';
import { ChartFrame } from './frame';
import { BucketTooltip, FAINT, type ReleaseMark, type Series, type TimeChartProps } from './time-series';
import { useActiveBucket } from './use-active-bucket';

const MARK = { width: 64, height: 18 };

export function LineChart(chart: TimeChartProps): ReactNode {
  const { measure, buckets, series, marks = [] } = chart;
  const { active, followPointer, handlers } = useActiveBucket(buckets.length);
  // Only the cursor is drawn again as the pointer moves.
  const data = useMemo(() => buckets.map((bucket, index) => ({ bucket, index })), [buckets]);
  const plot = useMemo(() => <Plot {...chart} />, [chart]);
  return (
    <ChartFrame measure={measure} legend={series}>
      <div
        dir="ltr"
        role="application"
        tabIndex={0}
        aria-label={`${measure}. The arrow keys read its values.`}
        className="relative h-full touch-pan-y"
        {...handlers}
      >
        <AreaChart
          responsive
          accessibilityLayer={false}
          data={data}
          className="size-full **:outline-none"
          margin={{ top: marks.length > 0 ? MARK.height + 2 : 8, right: 24 }}
          onMouseMove={followPointer}
          onTouchMove={followPointer}
        >
          {plot}
          {active !== undefined && <Cursor {...chart} index={active} />}
        </AreaChart>
        <div
          role="status"
          className="pointer-events-none absolute top-5 z-10 w-max"
          style={tooltipPosition((active ?? 0) / (buckets.length - 1 || 1))}
        >
          {active !== undefined && <BucketTooltip {...chart} index={active} />}
        </div>
      </div>
    </ChartFrame>
  );
}

/** Beside the cursor, on the side with more room, and never past the chart. */
function tooltipPosition(fraction: number): { left: string } | { right: string } {
  const inset = (share: number): string => `max(0px, min(${100 * share}% + 3.5rem, 100% - 16rem))`;
  return fraction < 0.5 ? { left: inset(fraction) } : { right: inset(1 - fraction) };
}

function Plot(chart: TimeChartProps): ReactNode {
  const { buckets, series, unfinished, marks = [] } = chart;
  const last = buckets.length - 1;
  return (
    <>
      <Axes {...chart} labelled="End" />
      {marks.map((mark) => (
        <Release key={mark.title} {...mark} />
      ))}
      {series.flatMap((each, index) =>
        unfinished && each.shape !== 'faint'
          ? [
              <Segment key={index} {...each} from={0} to={last - 1} />,
              <Segment key={`${index} unfinished`} {...each} from={last - 1} to={last} dashed />,
            ]
          : [<Segment key={index} {...each} from={0} to={last} />],
      )}
    </>
  );
}

interface SegmentProps extends Series {
  from: number;
  to: number;
  dashed?: boolean;
}

/** A series between two buckets. A rate of nothing is a gap, not a zero, and a value between two gaps is a dot. */
function Segment({ color, values, shape, from, to, dashed }: SegmentProps): ReactNode {
  const opacity = shape === 'faint' ? FAINT : 1;
  const valueAt = (index: number): number | null =>
    index >= from && index <= to ? (values[index] ?? null) : null;
  const isIsolated = (index: number): boolean =>
    valueAt(index) !== null && values[index - 1] == null && values[index + 1] == null;
  return (
    <Area
      dataKey={({ index }: { index: number }) => valueAt(index)}
      isAnimationActive={false}
      fill={shape === 'area' ? color : 'none'}
      fillOpacity={dashed ? 0.04 : 0.1}
      stroke={color}
      strokeWidth={shape === 'faint' ? 1.5 : 2}
      strokeOpacity={opacity}
      strokeDasharray={dashed ? '3 5' : undefined}
      strokeLinecap="round"
      strokeLinejoin="round"
      activeDot={false}
      dot={({ cx, cy, index }) =>
        isIsolated(index) && <circle cx={cx} cy={cy} r={3.5} fill={color} opacity={opacity} />
      }
    />
  );
}

function Release({ bucket, title }: ReleaseMark): ReactNode {
  const x = useXAxisScale()?.(bucket);
  if (x === undefined) return null;
  return (
    <>
      <ReferenceLine x={bucket} stroke="var(--edge)" strokeDasharray="3 3" />
      {/* SVG text cannot be cut with an ellipsis. */}
      <foreignObject x={x - MARK.width / 2} {...MARK}>
        <bdi data-release className="block truncate text-center text-[11px] text-muted">
          {title}
        </bdi>
      </foreignObject>
    </>
  );
}

function Cursor({ buckets, series, index }: TimeChartProps & { index: number }): ReactNode {
  const x = buckets[index];
  return (
    <>
      <ReferenceLine x={x} stroke="var(--edge)" />
      {series.map(({ values: { [index]: y }, color, shape }, key) =>
        y == null || shape === 'faint' ? null : (
          <ReferenceDot key={key} x={x} y={y} r={5} fill={color} stroke="var(--card)" strokeWidth={2} />
        ),
      )}
    </>
  );
}
