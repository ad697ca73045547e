// What every insight reads from, and ways to turn slices into sets of devices. Use those inside `withBitmaps`.
import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import { readRollups } from '../reports/planner';
import type { Scope } from '../reports/stream-request';
import { Bitmap, DeviceSet } from '../rollups/device-set';
import type { FoldState } from '../rollups/fold-state';
import { type Condition, Grouper, LEFT_OUT } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import { type Facet, type StreamName, streamOf } from '../rollups/streams';
import type { InsightQuery } from './insight-query';

export interface InsightContext extends Scope, InsightQuery {
  state: FoldState;
  zone: Zone;
  today: Day;
  /** The signatures that count as taps in this app. */
  counted: string[];
}

/** The caller still applies the conditions. `facets` are those that it uses besides. */
export function readStream(
  context: InsightContext,
  stream: StreamName,
  { from, to, withNow }: Range & { withNow?: boolean },
  conditions: Condition[] = [],
  facets: Facet[] = [],
): Promise<Slice[]> {
  return readRollups(context, context.state, {
    stream,
    facets: [...new Set([...conditions.map(({ facet }) => facet), ...facets])],
    conditions,
    from,
    to,
    withNow,
    withDevices: streamOf(stream).devices !== undefined,
  });
}

export const is = (facet: Facet, ...anyOf: string[]): Condition => ({ facet, anyOf });

/** One kind, or else any widget. */
export function subjectOf({ kind }: InsightContext): Condition {
  return kind === undefined ? is('surface', 'widget') : is('kind', kind);
}

/** Each day's devices in the cells that pass. Toggles are first added up cell by cell, since that is where they cancel. */
export function devicesByDay(slices: Slice[], conditions: Condition[], toggles = false): Map<Day, Bitmap> {
  const facets = toggles ? (Object.keys(slices[0]?.cells.columns ?? {}) as Facet[]) : [];
  const grouper = new Grouper(facets.map((facet) => ({ facet })));
  const days = new Map<Day, DeviceSet[]>();
  for (const { period, cells } of slices) {
    const sets = days.get(period) ?? [];
    days.set(period, sets);
    grouper.assign(cells, conditions).forEach((group, cell) => {
      if (group !== LEFT_OUT)
        (sets[group] ??= new DeviceSet(toggles)).addCell(required(cells.devices, 'devices'), cell);
    });
  }
  return new Map(
    [...days]
      .sort(([a], [b]) => a - b)
      .map(([day, sets]) => [day, DeviceSet.union(sets.filter(Boolean)).toBitmap()]),
  );
}

/** Keeps each device on its first day only. */
export function firstDays(byDay: Map<Day, Bitmap>, excluded: Bitmap): Map<Day, Bitmap> {
  const before = excluded.clone();
  return new Map(
    [...byDay].map(([day, devices]) => {
      const firsts = Bitmap.andNot(devices, before);
      before.orInPlace(firsts);
      return [day, firsts];
    }),
  );
}

export function unionOver(byDay: Map<Day, Bitmap>, { from, to }: Range): Bitmap {
  return Bitmap.orMany([...byDay].flatMap(([day, devices]) => (day >= from && day <= to ? [devices] : [])));
}
