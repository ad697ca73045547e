// Recharts is large, so it is fetched when a chart first has data to draw, and no number waits for it.
import { type ComponentType, lazy, type ReactNode, Suspense } from 'react';
import { Skeleton } from '../ui/notice';

function LoadError(): ReactNode {
  return (
    <p className="grid h-full place-content-center text-xs text-muted">
      The chart did not load. Reload the page to try again.
    </p>
  );
}

/** The chart fills its parent, which sets the height. */
function lazyChart<Props extends object>(load: () => Promise<ComponentType<Props>>): ComponentType<Props> {
  const Chart = lazy<ComponentType<Props>>(async () => ({ default: await load().catch(() => LoadError) }));
  return function LazyChart(props) {
    return (
      <Suspense fallback={<Skeleton className="h-full" />}>
        <Chart {...props} />
      </Suspense>
    );
  };
}

export const ColumnChart = lazyChart(async () => (await import('./bundle')).ColumnChart);
export const IntervalChart = lazyChart(async () => (await import('./bundle')).IntervalChart);
export const LineChart = lazyChart(async () => (await import('./bundle')).LineChart);
export const ShareChart = lazyChart(async () => (await import('./bundle')).ShareChart);
