import type { Query } from '@/db/connect';
import type { Condition } from '../rollups/grouper';
import { readSlices, type Slice, type SliceRequest } from '../rollups/segment-store';
import type { FoldState } from '../rollups/fold-state';
import { type Facet, type Grain, LAYOUT, smallestGrain, type StreamName, streamOf } from '../rollups/streams';
import { rawSlices } from './raw-source';
import type { Filter } from './selection';
import { tooLarge } from './tally';
import type { Timeline } from './timeline';

/** What a report needs of one stream. */
export interface Need {
  stream: StreamName;
  facets: Facet[];
  filters: Filter[];
  conditions: Condition[];
  withDevices: boolean;
  timeline: Timeline;
}

export interface Scope {
  sql: Query;
  appId: number;
  debug: boolean;
}

export interface Fetched {
  slices: Slice[];
  source: 'rollups' | 'raw';
}

export const LAST_DAY = 2 ** 31 - 1;
/** Once decoded and grouped, labels take about ten times this. */
const MAX_LABEL_MB = 16;

/** The planner: the smallest grain that can answer, or else raw events. Both give the same slices. */
export async function fetchSlices(
  scope: Scope,
  state: FoldState,
  need: Need,
  forceRaw: boolean,
): Promise<Fetched> {
  const { stream, facets, timeline, withDevices } = need;
  const usable = !forceRaw && state.layout === LAYOUT && timeline.unit !== 'hour';
  const grain = usable ? smallestGrain(stream, facets) : undefined;
  if (!grain) return { slices: await rawSlices(scope, need), source: 'raw' };

  // A past state is what is true now with every later toggle undone.
  const toggles = streamOf(stream).devices === 'toggle';
  const days = toggles ? { from: (timeline.buckets[0]?.lastDay ?? 0) + 1, to: LAST_DAY } : timeline.range;
  return {
    slices: await readGrain(scope, state, grain, { ...days, withNow: toggles, withDevices }),
    source: 'rollups',
  };
}

export async function readGrain(
  { sql, appId, debug }: Scope,
  { generation }: FoldState,
  grain: Grain,
  request: Omit<SliceRequest, 'debug' | 'grain' | 'maxBytes'>,
): Promise<Slice[]> {
  const slices = await readSlices(
    sql,
    { appId, generation },
    { ...request, debug, grain: grain.id, maxBytes: MAX_LABEL_MB * 2 ** 20 },
  );
  if (!slices) throw tooLarge(`would read more than ${MAX_LABEL_MB} MiB of distinct labels`);
  return slices;
}
