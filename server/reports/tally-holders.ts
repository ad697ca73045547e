import { type Bitmap, DeviceSet } from '../rollups/device-set';
import { Grouper, LEFT_OUT } from '../rollups/grouper';
import { type Facet, NOW } from '../rollups/streams';
import { required } from '../runtime/required';
import type { Liveness } from './liveness';
import { checkRowCount, type Reading, type Tally } from './tally';

/**
 * Counts the live devices that hold something on each bucket's last day. It starts from what is
 * true now and undoes toggles backwards, so the length of an app's history does not matter.
 */
export function tallyHolders({ slices, conditions, grouper, timeline }: Reading, liveness: Liveness): Tally {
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
  if (toggles.length === 0) return { rows: new Map(), total: 0 };

  const holders = Array.from({ length: cellIndex.size }, () => new DeviceSet(true));
  const members = new Map<number, DeviceSet[]>();
  grouper
    .assign({ size: holders.length, columns: cellIndex.columnsOf([...holders.keys()]) })
    .forEach((group, index) => {
      const sets = members.get(group) ?? [];
      members.set(group, sets);
      sets.push(required(holders[index], 'a cell'));
    });

  const { buckets } = timeline;
  const rows = new Map<number, number>();
  let total: number | undefined;
  for (const [bucket, { lastDay }] of [...buckets.entries()].reverse()) {
    for (const { cells, indices } of toggles.splice(toggles.findLastIndex(({ day }) => day <= lastDay) + 1)) {
      const devices = required(cells.devices, 'devices');
      indices.forEach((index, cell) => index !== LEFT_OUT && holders[index]?.addCell(devices, cell));
    }
    const live = liveness.on(lastDay);
    for (const [group, sets] of members) {
      const count = countLive(sets, live);
      if (count > 0) rows.set(group * buckets.length + bucket, count);
    }
    total ??= countLive(holders, live);
    live.dispose();
    checkRowCount(rows.size);
  }
  return { rows, total: total ?? 0 };
}

function countLive(sets: DeviceSet[], live: Bitmap): number {
  if (sets.length === 1) return sets[0]?.countIn(live) ?? 0;
  const union = DeviceSet.union(sets);
  const count = union.countIn(live);
  union.dispose();
  return count;
}
