import type { Day } from '@/server/platform/time/days';
import type { DimensionName } from '../reports/dimensions';
import { rawSlices } from '../reports/raw-source';
import { Timeline } from '../reports/timeline';
import type { Condition } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import type { Facet, StreamName } from '../rollups/streams';
import { type InsightContext, readStream } from './context';

/** As `readStream` over the context's range. `exactDay` comes from raw events, and holds only the experiment's part. */
export async function readSpan(
  context: InsightContext,
  exactDay: Day | undefined,
  stream: StreamName,
  conditions: Condition[],
  facets: Facet[] = [],
): Promise<Slice[]> {
  const slices = await readStream(context, stream, context, conditions, facets);
  if (exactDay === undefined) return slices;
  const part = await rawSlices(context, {
    stream,
    facets: [...new Set([...conditions.map(({ facet }) => facet), ...facets])],
    filters: conditions.map(({ facet, anyOf }) => ({ dimension: facet as DimensionName, anyOf: [...anyOf] })),
    conditions,
    withDevices: true,
    timeline: new Timeline(context.zone, { from: exactDay, to: exactDay }, 'day', context.design),
  });
  return [...slices.filter(({ period }) => period !== exactDay), ...part];
}
