import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';
import { type Bitmap, DeviceSet } from '../rollups/device-set';
import { type Condition, Grouper, LEFT_OUT } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import { type Facet, NOW } from '../rollups/streams';
import type { Liveness } from './liveness';
import { checkRowCount, type Reading, type Tally } from './tally';

export interface Holding {
  day: Day;
  /** For each stored cell, the devices that hold it. The next step changes them. */
  holders: DeviceSet[];
  cells: Grouper;
}

/**
 * Who holds what on each of these days, latest first. It starts from what is true now and undoes
 * toggles backwards, so the length of an app's history does not matter.
 */
export function* holdersOn(slices: Slice[], conditions: Condition[], days: Day[]): Generator<Holding> {
  // Toggles cancel within one stored cell only, so cells are tracked one by one and united afterwards.
  const facets = Object.keys(slices[0]?.cells.columns ?? {}) as Facet[];
  const cellIndex = new Grouper(facets.map((facet) => ({ facet })));
  const toggles = slices
    .map(({ period, cells }) => ({
      day: period === NOW ? Number.MAX_SAFE_INTEGER : period,
      cells,
      indices: cellIndex.assign(cells, conditions),
    }))
    .sort((a, b) => a.day - b.day);

  const holders = Array.from({ length: cellIndex.size }, () => new DeviceSet(true));
  for (const day of days.toReversed()) {
    for (const { cells, indices } of toggles.splice(
      toggles.findLastIndex((toggle) => toggle.day <= day) + 1,
    )) {
      const devices = required(cells.devices, 'devices');
      indices.forEach((index, cell) => index !== LEFT_OUT && holders[index]?.addCell(devices, cell));
    }
    yield { day, holders, cells: cellIndex };
  }
}

/** Counts the live devices that hold something on each bucket's last day. */
export function tallyHolders(
  { slices, conditions, grouper, timeline: { buckets } }: Reading,
  liveness: Liveness,
): Tally {
  const rows = new Map<number, number>();
  if (slices.length === 0) return { rows, total: 0 };

  let members: Map<number, DeviceSet[]> | undefined;
  let total: number | undefined;
  let bucket = buckets.length;
  for (const holding of holdersOn(
    slices,
    conditions,
    buckets.map(({ lastDay }) => lastDay),
  )) {
    bucket--;
    const live = liveness.on(holding.day);
    for (const [group, sets] of (members ??= byGroup(holding, grouper))) {
      const count = countLive(sets, live);
      if (count > 0) rows.set(group * buckets.length + bucket, count);
    }
    total ??= countLive(holding.holders, live);
    live.dispose();
    checkRowCount(rows.size);
  }
  return { rows, total: total ?? 0 };
}

function byGroup({ holders, cells }: Holding, grouper: Grouper): Map<number, DeviceSet[]> {
  const members = new Map<number, DeviceSet[]>();
  grouper
    .assign({ size: holders.length, columns: cells.columnsOf([...holders.keys()]) })
    .forEach((group, index) => {
      const sets = members.get(group) ?? [];
      members.set(group, sets);
      sets.push(required(holders[index], 'a cell'));
    });
  return members;
}

function countLive(sets: DeviceSet[], live: Bitmap): number {
  if (sets.length === 1) return sets[0]?.countIn(live) ?? 0;
  const union = DeviceSet.union(sets);
  const count = union.countIn(live);
  union.dispose();
  return count;
}
