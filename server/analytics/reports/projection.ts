// Rollups that are too large to read whole are read a few segments at a time, keeping only the labels that the report
// uses. So a flood of values in one label cannot stop a report that does not use it.
import { configText, parseConfigText } from '@/server/model/labels/config';
import { invalid, type Refusal } from '@/server/platform/refusal';
import type { Cells, Column, Label } from '../rollups/cells';
import { readBitmap, withBitmaps } from '../rollups/device-set';
import type { Condition } from '../rollups/grouper';
import { mergeCells } from '../rollups/merge-cells';
import type { Slice } from '../rollups/segment-store';
import { type Facet, type StreamName, streamOf } from '../rollups/streams';

const MAX_LABEL_MB = 16;
/** Once decoded and grouped, labels take about ten times this. */
export const MAX_LABEL_BYTES = MAX_LABEL_MB * 2 ** 20;
/** Counts that were taken back, as by an erasure, only cancel once both sides have been read. */
const MAX_UNMERGED_BYTES = 4 * MAX_LABEL_BYTES;
const REMEMBERED_CHARACTERS = 1_000_000;

/** What a report uses of one stream. */
export interface Projection {
  stream: StreamName;
  facets: Facet[];
  /** Set if only these keys of the configuration are used. */
  configKeys?: string[];
  conditions: Condition[];
}

/** For streams that count or unite. The segments of one period should come together. */
export async function projectSums(
  segments: AsyncIterable<Slice>,
  projection: Projection,
  erased: Uint8Array | null,
): Promise<Slice[]> {
  const { stream, facets, conditions } = projection;
  const merge = (tables: Cells[]): Cells =>
    withBitmaps(() =>
      mergeCells(tables, streamOf(stream), facets, { conditions, erased: readBitmap(erased) }),
    );

  const whole = (tables: Cells[]): Cells => (tables.length === 1 && tables[0]) || merge(tables);

  const result = new BoundedSlices();
  let day: { period: number; tables: Cells[]; bytes: number } | undefined;
  for await (const { period, cells } of segments) {
    if (day && day.period !== period) result.add({ period: day.period, cells: whole(day.tables) });
    if (day?.period !== period) day = { period, tables: [], bytes: 0 };
    const table = merge([withUsedKeys(cells, projection)]);
    day.tables.push(table);
    day.bytes += bytesOf(table);
    if (day.bytes <= MAX_UNMERGED_BYTES) continue;
    const merged = merge(day.tables);
    day = { period, tables: [merged], bytes: bytesOf(merged) };
    if (day.bytes > MAX_UNMERGED_BYTES / 2) throw tooManyLabels(merged);
  }
  if (day) result.add({ period: day.period, cells: whole(day.tables) });
  return result.slices;
}

/** The same cells, with each configuration cut down to the keys that are used. */
export function withUsedKeys(cells: Cells, { configKeys }: Projection): Cells {
  const { config } = cells.columns;
  if (!config || !configKeys) return cells;
  const values = config.values.map(configCutter(configKeys));
  return { ...cells, columns: { ...cells.columns, config: { ...config, values } } };
}

/** Cuts configurations down to these keys. */
export function configCutter(keys: string[]): (config: Label) => Label {
  return remembered((config) => {
    const entries = Object.entries(parseConfigText(config ?? '{}')).filter(([key]) => keys.includes(key));
    return configText(Object.fromEntries(entries)) ?? null;
  });
}

/** Remembers the answers for the first labels, since most come again on each day. */
export function remembered<T extends Label | boolean>(answer: (label: Label) => T): (label: Label) => T {
  const known = new Map<Label, T>();
  let room = REMEMBERED_CHARACTERS;
  return (label) => {
    let value = known.get(label);
    if (value !== undefined) return value;
    value = answer(label);
    if ((room -= label?.length ?? 0) > 0) known.set(label, value);
    return value;
  };
}

/** Gathers slices, and refuses once they hold more labels than a report may. */
export class BoundedSlices {
  readonly slices: Slice[] = [];
  private bytes = 0;

  add(slice: Slice): void {
    this.bytes += bytesOf(slice.cells);
    if (this.bytes > MAX_LABEL_BYTES) throw tooManyLabels(slice.cells);
    if (slice.cells.size > 0) this.slices.push(slice);
  }
}

/** About what the column takes when stored. */
function columnBytes({ values, codes }: Column): number {
  return values.reduce((bytes, label) => bytes + 1 + Buffer.byteLength(label ?? ''), codes.length);
}

function bytesOf({ columns }: Cells): number {
  return Object.values(columns).reduce((bytes, column) => bytes + columnBytes(column), 0);
}

function tooManyLabels({ columns }: Cells): Refusal {
  const [largest] = Object.entries(columns).sort(([, a], [, b]) => columnBytes(b) - columnBytes(a));
  return invalid(
    'by',
    `This report would hold more than ${MAX_LABEL_MB} MiB of distinct labels, mostly of ${largest?.[0]}. ` +
      'Split by less, or shorten the range. If a release sent them by mistake, delete its events.',
  );
}
