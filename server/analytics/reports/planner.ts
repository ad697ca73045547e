import { required } from '@/server/platform/required';
import type { Range } from '@/server/platform/time/periods';
import { readBitmap, withBitmaps } from '../rollups/device-set';
import type { FoldState } from '../rollups/fold-state';
import { readSlices, type Slice, streamSlices } from '../rollups/segment-store';
import { LAYOUT, smallestGrain, streamOf } from '../rollups/streams';
import { Liveness } from './liveness';
import { projectToggles } from './project-toggles';
import { MAX_LABEL_BYTES, type Projection, projectSums } from './projection';
import { rawSlices } from './raw-source';
import type { StreamRequest, Scope } from './stream-request';

export interface Fetched {
  slices: Slice[];
  source: 'rollups' | 'raw';
}

export interface RollupRequest extends Projection, Range {
  withDevices: boolean;
  /** For toggles: also those that lead from the range to what is true now. */
  withNow?: boolean;
  /** If given, devices that are not in these slices of the `seen` stream may be left out. */
  seen?: Slice[];
}

const LAST_DAY = 2 ** 31 - 1;

/** The planner: the smallest grain that can answer, or else raw events. Both give the same slices. */
export async function fetchSlices(
  scope: Scope,
  state: FoldState,
  request: StreamRequest,
  { forceRaw, seen }: { forceRaw: boolean; seen?: Slice[] },
): Promise<Fetched> {
  const { stream, facets, timeline } = request;
  const usable = !forceRaw && state.layout === LAYOUT && timeline.unit !== 'hour';
  if (!usable || !smallestGrain(stream, facets))
    return { slices: await rawSlices(scope, request), source: 'raw' };

  // A past state is what is true now with every later toggle undone.
  const withNow = streamOf(stream).devices === 'toggle';
  const from = withNow ? (timeline.buckets[0]?.lastDay ?? 0) + 1 : timeline.range.from;
  const slices = await readRollups(scope, state, { ...request, from, to: timeline.range.to, withNow, seen });
  return { slices, source: 'rollups' };
}

/** The slices may hold more labels and cells than were asked for, so the caller still applies its conditions. */
export async function readRollups(
  { sql, appId, debug }: Scope,
  { generation, erased }: FoldState,
  request: RollupRequest,
): Promise<Slice[]> {
  const { stream, facets, from, to, withDevices, withNow = false, seen } = request;
  const grain = required(smallestGrain(stream, facets), 'a grain').id;
  const wanted = { appId, generation, debug, grain, from, to: withNow ? LAST_DAY : to, withNow, withDevices };
  const whole = await readSlices(sql, wanted, MAX_LABEL_BYTES);
  if (whole) return whole;

  if (streamOf(stream).devices !== 'toggle') return projectSums(streamSlices(sql, wanted), request, erased);
  const live = seen && withBitmaps(() => new Set(new Liveness(seen, readBitmap(erased)).onAnyDay()));
  return projectToggles(() => streamSlices(sql, wanted), {
    ...request,
    withNow,
    lastDay: to,
    isWanted: (device) => live?.has(device) ?? true,
  });
}
