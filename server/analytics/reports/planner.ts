import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { readBitmap, withBitmaps } from '../rollups/device-set';
import type { FoldState } from '../rollups/fold-state';
import { mergeCells } from '../rollups/merge-cells';
import { hasSegments, readSlices, type Slice, streamSlices } from '../rollups/segment-store';
import {
  type Facet,
  type Grain,
  isDeviceFacet,
  LAYOUT,
  olderFacets,
  OPENS_LAYOUT,
  smallestGrain,
  streamOf,
  UNPACKED_LAYOUT,
} from '../rollups/streams';
import { Liveness } from './liveness';
import { projectToggles } from './project-toggles';
import { MAX_LABEL_BYTES, type Projection, projectSums } from './projection';
import { checkHorizon, rawSlices } from './raw-source';
import { scanPacked } from './scan-packed';
import type { StreamRequest, Scope } from './stream-request';
import type { Timeline } from './timeline';

export interface Fetched {
  slices: Slice[];
  source: 'rollups' | 'raw';
  /** The days before this one have no counts. */
  countedFrom?: Day;
}

export interface RollupRequest extends Projection, Range {
  withDevices: boolean;
  /** For toggles: also those that lead from the range to what is true now. */
  withNow?: boolean;
  /** If given, devices that are not in these slices of the `seen` stream may be left out. */
  seen?: Slice[];
}

const LAST_DAY = 2 ** 31 - 1;

/** The planner: the smallest grain that can answer, else the packed copy, else raw events. All give the same slices. */
export async function fetchSlices(
  scope: Scope,
  state: FoldState,
  request: StreamRequest,
  { forceRaw, seen }: { forceRaw: boolean; seen?: Slice[] },
): Promise<Fetched> {
  const slices = forceRaw ? undefined : await rolledSlices(scope, state, request, seen);
  if (!slices) return { slices: await rawSlices(scope, request), source: 'raw' };
  return { slices, source: 'rollups', ...(await withOlderDays(scope, state, request, slices)) };
}

/** Days of an older layout never counted opens, and have goal values only among their credits, which know no device. */
async function withOlderDays(
  scope: Scope,
  state: FoldState,
  { stream, facets, timeline: { range } }: StreamRequest,
  slices: Slice[],
): Promise<Partial<Fetched>> {
  const countedFrom = state.layout < OPENS_LAYOUT ? LAST_DAY : (state.horizon?.opensFrom ?? 0);
  if (range.from >= countedFrom || (stream !== 'opens' && stream !== 'goalValues')) return {};
  if (stream === 'opens' || facets.some(isDeviceFacet)) return { countedFrom };

  const conditions = [{ facet: 'tapped' as const, anyOf: [null, 'any'] }];
  const credits = await readRollups(scope, state, {
    stream: 'credits',
    facets: [...facets, 'tapped'],
    conditions,
    from: range.from,
    to: Math.min(range.to, countedFrom - 1),
    withDevices: false,
  });
  const older = credits.map(({ period, cells }) => ({
    period,
    cells: withBitmaps(() => mergeCells([cells], streamOf(stream), facets, { conditions })),
  }));
  return { slices: [...older, ...slices] };
}

/** Undefined if the rollups cannot answer. */
async function rolledSlices(
  scope: Scope,
  state: FoldState,
  request: StreamRequest,
  seen: Slice[] | undefined,
): Promise<Slice[] | undefined> {
  const { stream, timeline } = request;
  if (state.layout !== LAYOUT && state.layout !== UNPACKED_LAYOUT) return undefined;
  const used = state.layout === LAYOUT ? request.facets : olderFacets(request.facets);
  const facets: Facet[] = timeline.unit === 'hour' ? [...used, 'quarter'] : used;
  const small = smallestGrain(stream, facets);
  const grain =
    state.layout === LAYOUT
      ? (small ?? smallestGrain(stream, facets, 'packed'))
      : small && !small.isLater
        ? small
        : smallestGrain(stream, facets, 'retired');
  if (!grain) return undefined;
  if (grain.form === 'packed') return readPacked(scope, state, grain, request);

  // A past state is what is true now with every later toggle undone.
  const withNow = streamOf(stream).devices === 'toggle';
  const from = withNow ? (timeline.buckets[0]?.lastDay ?? 0) + 1 : timeline.range.from;
  return readGrain(scope, state, grain, { ...request, from, to: timeline.range.to, withNow, seen });
}

/** Days that were closed before there was a packed copy are read from a retired grain. Undefined if none will do. */
async function readPacked(
  scope: Scope,
  state: FoldState,
  grain: Grain,
  request: StreamRequest,
): Promise<Slice[] | undefined> {
  const { sql, appId, debug } = scope;
  const { stream, facets, timeline, withDevices } = request;
  const wanted = {
    appId,
    generation: state.generation,
    debug,
    ...rangeOf(timeline),
    withNow: false,
    withDevices,
  };

  let closed: Slice[] = [];
  if (timeline.unit === 'hour') {
    // Closed days may have been counted in another zone, whose hours these are not.
    await checkHorizon(scope, timeline);
  } else if (state.horizon && wanted.from < state.horizon.day) {
    const retired = smallestGrain(stream, olderFacets(facets), 'retired');
    const any = smallestGrain(stream, [], 'retired');
    if (retired) closed = await readGrain(scope, state, retired, { ...request, ...rangeOf(timeline) });
    else if (any && (await hasSegments(sql, { ...wanted, grain: any.id }))) return undefined;
  }
  const facts = scanPacked(sql, grain, { ...wanted, grain: grain.id }, request, timeline);
  return [...closed, ...(await projectSums(facts, { stream, facets, conditions: [] }, state.erased))];
}

const rangeOf = ({ range: { from, to } }: Timeline): Range => ({ from, to });

/** The slices may hold more labels and cells than were asked for, so the caller still applies its conditions. */
export function readRollups(scope: Scope, state: FoldState, request: RollupRequest): Promise<Slice[]> {
  return readGrain(scope, state, required(smallestGrain(request.stream, request.facets), 'a grain'), request);
}

async function readGrain(
  { sql, appId, debug }: Scope,
  { generation, erased }: FoldState,
  { id: grain }: Grain,
  request: RollupRequest,
): Promise<Slice[]> {
  const { stream, from, to, withDevices, withNow = false, seen } = request;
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
