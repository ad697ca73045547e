// Drawn by hand, because the overview shows one and recharts alone would take half of that page's budget for scripts.
import clsx from 'clsx';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useState } from 'react';
import { formatTick } from '../format';
import { ChartFrame } from './frame';
import { valueTicks } from './ticks';
import { bucketTick, FAINT, type Series, type TimeChartProps, BucketTooltip } from './time-series';

const MAX_DATES = 8;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** From a bucket's index and a value to a place, in percent of the plot. */
interface Scale {
  x: (index: number) => number;
  y: (value: number) => number;
}

export function LineChart(chart: TimeChartProps): ReactNode {
  const { measure, unit, step, buckets, series, unfinished, marks = [] } = chart;
  const [pointed, point] = useState<number>();
  const last = buckets.length - 1;
  const active = pointed !== undefined && pointed <= last ? pointed : undefined;
  const ticks = valueTicks(
    series.flatMap(({ values }) => values),
    unit,
  );
  const scale: Scale = {
    x: (index) => (last > 0 ? (100 * index) / last : 50),
    y: (value) => 100 - (100 * value) / (ticks.at(-1) ?? 1),
  };
  const every = Math.ceil(buckets.length / MAX_DATES);

  const pointAt = (index: number): void => point(Math.max(0, Math.min(last, Math.round(index))));
  function follow({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    pointAt(((clientX - left) / width) * last);
  }
  function move(event: KeyboardEvent): void {
    const by = KEY_STEPS[event.key];
    if (!by) return;
    event.preventDefault();
    pointAt((active ?? last) + by);
  }

  return (
    <ChartFrame measure={measure} legend={series}>
      <div
        dir="ltr"
        className={clsx(
          '@container h-full pr-5 pb-7 text-xs text-muted',
          marks.length > 0 ? 'pt-5' : 'pt-2',
          unit === 'seconds' ? 'pl-18' : 'pl-12',
        )}
      >
        <div
          role="application"
          tabIndex={0}
          aria-label={`${measure}. The arrow keys read its values.`}
          className="relative h-full touch-pan-y"
          onPointerMove={follow}
          onPointerDown={follow}
          onPointerLeave={({ pointerType }) => pointerType === 'mouse' && point(undefined)}
          onFocus={() => point(active ?? last)}
          onBlur={() => point(undefined)}
          onKeyDown={move}
        >
          {ticks.map((tick) => (
            <div key={tick} className="absolute inset-x-0 border-t" style={{ top: `${scale.y(tick)}%` }}>
              <span className="absolute right-full -translate-y-1/2 pr-2 whitespace-nowrap tabular-nums">
                {formatTick(tick, unit)}
              </span>
            </div>
          ))}
          {buckets.map(
            (bucket, index) =>
              (last - index) % every === 0 && (
                <span
                  key={bucket}
                  className={clsx(
                    'absolute top-full mt-1.5 -translate-x-1/2 whitespace-nowrap',
                    (last - index) % (2 * every) > 0 && '@max-lg:hidden',
                  )}
                  style={{ left: `${scale.x(index)}%` }}
                >
                  {bucketTick(bucket, step)}
                </span>
              ),
          )}
          {marks.map(({ bucket, title }) => (
            <div
              key={title}
              className="absolute inset-y-0 border-l border-dashed border-edge"
              style={{ left: `${scale.x(buckets.indexOf(bucket))}%` }}
            >
              <bdi
                data-release
                className="absolute bottom-full max-w-16 -translate-x-1/2 truncate text-[11px]"
              >
                {title}
              </bdi>
            </div>
          ))}
          <svg
            aria-hidden
            viewBox="0 0 100 100"
            preserveAspectRatio="none"
            className="absolute size-full overflow-visible"
          >
            {series.map((each, index) => (
              <Curve
                key={index}
                {...each}
                values={each.values.slice(0, last + 1)}
                scale={scale}
                open={unfinished && each.shape !== 'faint' ? last : Infinity}
              />
            ))}
          </svg>
          {active !== undefined && (
            <div
              className="pointer-events-none absolute inset-y-0 border-l border-edge"
              style={{ left: `${scale.x(active)}%` }}
            >
              {series.map(({ values: { [active]: value }, color, shape }, index) =>
                value == null || shape === 'faint' ? null : (
                  <span
                    key={index}
                    className="absolute size-2 -translate-1/2 rounded-full ring-2 ring-card"
                    style={{ top: `${scale.y(value)}%`, background: color }}
                  />
                ),
              )}
            </div>
          )}
          <div
            role="status"
            className="pointer-events-none absolute top-0 z-10 w-max text-ink"
            style={tipPlace(scale.x(active ?? 0))}
          >
            {active !== undefined && <BucketTooltip {...chart} index={active} />}
          </div>
        </div>
      </div>
    </ChartFrame>
  );
}

/** Beside the cursor, on the side with more room, and never past the plot. */
function tipPlace(x: number): { left: string } | { right: string } {
  const inset = (share: number): string => `max(0px, min(${share}% + 12px, 100% - 16rem))`;
  return x < 50 ? { left: inset(x) } : { right: inset(100 - x) };
}

function Curve({ color, values, shape, scale, open }: Series & { scale: Scale; open: number }): ReactNode {
  const faint = shape === 'faint';
  return [runsOf(values, 0, open - 1), runsOf(values, open - 1, open)].flatMap((runs, part) =>
    runs.map((run) => {
      const points = run.map(({ index, value }) => `${scale.x(index)},${scale.y(value)}`);
      const [left, right] = [run[0], run.at(-1)].map((end) => scale.x(end?.index ?? 0));
      return (
        <g key={`${part}:${left}`}>
          {shape === 'area' && (
            <polygon
              points={`${left},100 ${points.join(' ')} ${right},100`}
              fill={color}
              fillOpacity={part ? 0.04 : 0.1}
            />
          )}
          {/* A lone point is a line of no length, which its round cap makes a dot. */}
          <polyline
            points={[points[0], ...points].join(' ')}
            fill="none"
            stroke={color}
            strokeWidth={points.length === 1 ? 7 : faint ? 1.5 : 2}
            strokeOpacity={faint ? FAINT : 1}
            strokeDasharray={part ? '3 5' : undefined}
            strokeLinecap="round"
            strokeLinejoin="round"
            vectorEffect="non-scaling-stroke"
          />
        </g>
      );
    }),
  );
}

/** The unbroken stretches between two buckets. A rate of nothing is a gap, not a zero. */
function runsOf(values: Series['values'], first: number, last: number): { index: number; value: number }[][] {
  const runs: { index: number; value: number }[][] = [];
  values.forEach((value, index) => {
    if (value === null || index < first || index > last) return;
    if (runs.at(-1)?.at(-1)?.index !== index - 1) runs.push([]);
    runs.at(-1)?.push({ index, value });
  });
  return runs;
}
