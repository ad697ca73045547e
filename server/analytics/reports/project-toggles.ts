// Toggles cancel within one stored cell only, so they cannot simply be merged into fewer labels. Instead, what each
// device holds is followed back through the days, and a toggle is written when it gains its first or loses its last
// cell with the labels that the report uses.
import { createHash } from 'node:crypto';
import { required } from '@/server/platform/required';
import { type Cells, Dictionary, type Label } from '../rollups/cells';
import { DeviceSet, withBitmaps } from '../rollups/device-set';
import { Grouper, LEFT_OUT } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import { type Facet, NOW } from '../rollups/streams';
import { BoundedSlices, type Projection, withUsedKeys } from './projection';

/** Past this, the devices are followed in two halves. */
const MAX_FOLLOWED_BYTES = 100_000_000;
const BYTES_A_HOLDING = 200;

export interface ToggleProjection extends Projection {
  /** Whether the segments begin with `NOW`. Without it, each day says only who toggled on that day. */
  withNow: boolean;
  /** Later toggles are undone in `NOW`, so what was only held after this day costs nothing. */
  lastDay: number;
  isWanted: (device: number) => boolean;
  maxFollowedBytes?: number;
}

/** `readSegments` gives `NOW` first, and then the days from the latest back. */
export async function projectToggles(
  readSegments: () => AsyncIterable<Slice>,
  projection: ToggleProjection,
): Promise<Slice[]> {
  const result = new BoundedSlices();
  const shares = [{ modulus: 1, remainder: 0 }];
  for (const { modulus, remainder } of shares) {
    const isWanted = (device: number): boolean =>
      device % modulus === remainder && projection.isWanted(device);
    const slices = await follow(readSegments(), { ...projection, isWanted });
    if (slices) for (const slice of slices) result.add(slice);
    else
      shares.push(
        { modulus: 2 * modulus, remainder },
        { modulus: 2 * modulus, remainder: remainder + modulus },
      );
  }
  return result.slices;
}

/** Undefined if these devices hold too much to follow at once. */
async function follow(
  segments: AsyncIterable<Slice>,
  projection: ToggleProjection,
): Promise<Slice[] | undefined> {
  const { facets, withNow, lastDay, maxFollowedBytes = MAX_FOLLOWED_BYTES } = projection;
  const result = new BoundedSlices();
  let holdings = new Holdings();
  let current = NOW;
  for await (const segment of segments) {
    const period = segment.period > lastDay ? NOW : segment.period;
    if (period !== current) {
      result.add({ period: current, cells: holdings.takeToggles(facets) });
      if (!withNow) holdings = new Holdings();
      current = period;
    }
    withBitmaps(() => toggleAll(holdings, segment.cells, projection));
    if (holdings.bytes > maxFollowedBytes) return undefined;
  }
  result.add({ period: current, cells: holdings.takeToggles(facets) });
  return result.slices;
}

function toggleAll(holdings: Holdings, stored: Cells, projection: ToggleProjection): void {
  const { facets, conditions, isWanted } = projection;
  const used = withUsedKeys(stored, projection);
  const labelsOf = ({ columns }: Cells, names: Facet[], cell: number): string =>
    JSON.stringify(names.map((name) => columns[name]?.values[columns[name].codes[cell] ?? 0]));
  const storedFacets = Object.keys(stored.columns).sort() as Facet[];

  new Grouper([]).assign(stored, conditions).forEach((passes, cell) => {
    if (passes === LEFT_OUT) return;
    const set = new DeviceSet(true);
    set.addCell(required(stored.devices, 'devices'), cell);
    const devices = [...set.settle()].filter(isWanted);
    if (devices.length === 0) return;
    const digest = createHash('sha256')
      .update(labelsOf(stored, storedFacets, cell))
      .digest('binary')
      .slice(0, 16);
    const group = labelsOf(used, facets, cell);
    for (const device of devices) holdings.toggle(digest, group, device);
  });
}

/** A group is the labels that the report uses, as JSON. Nothing is kept of what nobody holds any more. */
class Holdings {
  bytes = 0;
  private readonly held = new Set<string>();
  /** How many cells of each group each device holds. */
  private readonly counts = new Map<string, Map<number, number>>();
  private readonly toggled = new Map<string, Set<number>>();

  toggle(cell: string, group: string, device: number): void {
    const step = flip(this.held, cell + device) ? 1 : -1;
    const counts = this.counts.get(group) ?? new Map<number, number>();
    const [wasHeld, before] = [counts.size > 0, counts.get(device) ?? 0];
    if (before + step === 0) counts.delete(device);
    else counts.set(device, before + step);
    keepUnlessEmpty(this.counts, group, counts);
    this.bytes +=
      step * (BYTES_A_HOLDING + (wasHeld && counts.size > 0 ? 0 : BYTES_A_HOLDING + group.length));

    if (before > 0 && before + step > 0) return;
    const toggled = this.toggled.get(group) ?? new Set();
    flip(toggled, device);
    keepUnlessEmpty(this.toggled, group, toggled);
  }

  /** The toggles since the last call. */
  takeToggles(facets: Facet[]): Cells {
    const groups = [...this.toggled.keys()].map((group) => JSON.parse(group) as Label[]);
    const columns: Cells['columns'] = {};
    facets.forEach((facet, index) => {
      const dictionary = new Dictionary();
      const codes = groups.map((labels) => dictionary.codeOf(labels[index] ?? null));
      columns[facet] = { values: dictionary.values, codes };
    });
    const loose: number[] = [];
    const ends = Array.from(this.toggled.values(), (devices) => {
      for (const device of devices) loose.push(device);
      return loose.length;
    });
    this.toggled.clear();
    return {
      size: groups.length,
      columns,
      devices: { loose: new Int32Array(loose), ends, bitmaps: new Map() },
    };
  }
}

/** Says whether the member is now in. */
function flip<T>(set: Set<T>, member: T): boolean {
  if (set.delete(member)) return false;
  set.add(member);
  return true;
}

function keepUnlessEmpty<T extends { size: number }>(map: Map<string, T>, key: string, value: T): void {
  if (value.size > 0) map.set(key, value);
  else map.delete(key);
}
