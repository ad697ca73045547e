import type { Query } from '@/db/connect';
import { type Cells, decodeCells, type EncodedCells } from './cells';
import { NOW } from './streams';

/** One generation of one app's rollups. */
export interface Shelf {
  appId: number;
  generation: number;
}

/** The segments that together make one rollup. */
export interface Pile {
  debug: boolean;
  grain: number;
  day: number;
}

export type Segment = Pile & EncodedCells;

/** Cells of one day, or of one hour. */
export interface Slice {
  period: number;
  cells: Cells;
}

export async function addSegments(
  sql: Query,
  { appId, generation }: Shelf,
  segments: Segment[],
): Promise<void> {
  if (segments.length === 0) return;
  // The blobs travel as one value and are cut apart there: an array of them would be escaped twice over.
  const blobs = Buffer.concat(segments.flatMap(({ cells, devices }) => (devices ? [cells, devices] : cells)));
  let next = 1;
  const rows = segments.map(({ debug, grain, day, cells, devices }) => {
    const start = next;
    next += cells.length + (devices?.length ?? 0);
    return { debug, grain, day, start, cells: cells.length, devices: devices?.length };
  });
  await sql`
    insert into segments (app_id, generation, debug, grain, day, cells, devices)
    select ${appId}, ${generation}, debug, grain, day,
      substr(blobs, start, cells), substr(blobs, start + cells, devices)
    from (select ${blobs}::bytea as blobs) as sent,
      json_to_recordset(${JSON.stringify(rows)}::json) as new (debug bool, grain int, day int, start int, cells int, devices int)`;
}

export interface SliceRequest {
  debug: boolean;
  grain: number;
  from: number;
  to: number;
  withNow: boolean;
  withDevices: boolean;
  maxBytes: number;
}

/** Undefined, with nothing read, if the labels and counts come to more than `maxBytes`. */
export async function readSlices(
  sql: Query,
  { appId, generation }: Shelf,
  request: SliceRequest,
): Promise<Slice[] | undefined> {
  const rows = await sql<(EncodedCells & { day: number; fits: boolean })[]>`
    select day, fits, case when fits then cells end as cells, case when fits and ${request.withDevices}::bool then devices end as devices
    from (
      select day, cells, devices, sum(octet_length(cells)) over () <= ${request.maxBytes} as fits from segments
      where app_id = ${appId} and generation = ${generation} and debug = ${request.debug} and grain = ${request.grain}
        and (day between ${Math.max(request.from, 0)} and ${request.to} or day = ${request.withNow ? NOW : null})
    ) as wanted`;
  return rows.every(({ fits }) => fits)
    ? rows.map((row) => ({ period: row.day, cells: decodeCells(row) }))
    : undefined;
}
