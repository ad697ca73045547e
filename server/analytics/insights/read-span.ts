import type { DimensionName } from '../reports/dimensions';
import { rawSlices } from '../reports/raw-source';
import { Timeline } from '../reports/timeline';
import type { Condition } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import type { Facet, StreamName } from '../rollups/streams';
import { type InsightContext, readStream } from './context';

/** As `readStream` over the context's range. The days on which an experiment starts and stops come from raw events. */
export async function readSpan(
  context: InsightContext,
  stream: StreamName,
  conditions: Condition[],
  facets: Facet[] = [],
): Promise<Slice[]> {
  const { design, zone, from, to } = context;
  if (!design) return readStream(context, stream, context, conditions, facets);

  const hasStopped = design.end < Infinity;
  const wholeDays = { from: from + 1, to: hasStopped ? to - 1 : to };
  const slices = await readStream(context, stream, wholeDays, conditions, facets);
  for (const day of new Set(hasStopped ? [from, to] : [from])) {
    const part = await rawSlices(context, {
      stream,
      facets: [...new Set([...conditions.map(({ facet }) => facet), ...facets])],
      filters: conditions.map(({ facet, anyOf }) => ({
        dimension: facet as DimensionName,
        anyOf: [...anyOf],
      })),
      conditions,
      withDevices: true,
      timeline: new Timeline(zone, { from: day, to: day }, 'day', design),
    });
    slices.push(...part);
  }
  return slices;
}
