import { type Cells, narrowed } from './cells';
import { type Bitmap, DeviceSet } from './device-set';
import { type Condition, Grouper, LEFT_OUT } from './grouper';
import type { Facet, Stream } from './streams';

export interface MergeOptions {
  conditions?: Condition[];
  /** Devices to drop on the way. */
  erased?: Bitmap;
}

/**
 * Adds tables up into one that has only these facets. Sums, unions and toggles all commute,
 * which is why the order in which events arrive cannot matter. Call it inside `withBitmaps`.
 */
export function mergeCells(
  tables: Cells[],
  stream: Stream,
  facets: Facet[],
  { conditions, erased }: MergeOptions = {},
): Cells {
  const grouper = new Grouper(facets.map((facet) => ({ facet })));
  const assigned = tables.map((table) => grouper.assign(table, conditions));
  const sums = new Float64Array(grouper.size);
  const lastHolding = new Int32Array(grouper.size).fill(-1);
  const sets = new Array<DeviceSet | undefined>(grouper.size);

  tables.forEach(({ counts, devices, holdings }, index) => {
    assigned[index]?.forEach((group, cell) => {
      if (group === LEFT_OUT) return;
      if (holdings) {
        if (lastHolding[group] === holdings[cell]) return;
        lastHolding[group] = holdings[cell] ?? 0;
      }
      if (counts) sums[group] = (sums[group] ?? 0) + (counts[cell] ?? 0);
      if (devices) (sets[group] ??= new DeviceSet(stream.devices === 'toggle')).addCell(devices, cell);
    });
  });

  const kept: number[] = [];
  const loose: number[] = [];
  const ends: number[] = [];
  const bitmaps = new Map<number, Uint8Array>();
  for (let group = 0; group < grouper.size; group++) {
    const members = sets[group]?.stored(erased);
    if (sums[group] === 0 && !members?.length) continue;
    if (members instanceof Uint8Array) bitmaps.set(kept.length, members);
    else if (members) for (const device of members) loose.push(device);
    ends.push(loose.length);
    kept.push(group);
  }

  return {
    size: kept.length,
    columns: grouper.columnsOf(kept),
    counts: stream.counts ? narrowed(kept.map((group) => sums[group] ?? 0)) : undefined,
    devices: stream.devices && { loose: narrowed(loose), ends: narrowed(ends), bitmaps },
  };
}
