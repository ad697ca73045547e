import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import { type Cells, decodeCells, type EncodedCells } from './cells';
import { NOW } from './streams';

const SEGMENTS_A_FETCH = 4;

/** One generation of one app's rollups. */
export interface AppGeneration {
  appId: number;
  generation: number;
}

/** The segments that together make one rollup. */
export interface Partition {
  debug: boolean;
  grain: number;
  day: number;
}

export type Segment = Partition & EncodedCells;

/** Cells of one day, or of one hour. */
export interface Slice {
  period: number;
  cells: Cells;
}

export async function addSegments(
  sql: Query,
  { appId, generation }: AppGeneration,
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

export interface SliceRequest extends AppGeneration {
  debug: boolean;
  grain: number;
  from: number;
  to: number;
  withNow: boolean;
  withDevices: boolean;
}

/** Undefined, with nothing read, if the labels and counts come to more than `maxBytes`. */
export async function readSlices(
  sql: Query,
  request: SliceRequest,
  maxBytes: number,
): Promise<Slice[] | undefined> {
  const rows = await sql<(EncodedCells & { day: number; fits: boolean })[]>`
    select day, fits, case when fits then cells end as cells, case when fits and ${request.withDevices}::bool then devices end as devices
    from (
      select day, cells, devices, sum(octet_length(cells)) over () <= ${maxBytes} as fits from segments
      where ${isRequested(sql, request)}
    ) as wanted`;
  return rows.every(({ fits }) => fits) ? rows.map(sliceOf) : undefined;
}

/** `NOW` comes first, and then the days from the latest back. `sql` must be a transaction. */
export async function* streamSlices(sql: Query, request: SliceRequest): AsyncGenerator<Slice> {
  // In the order of writing, what was taken back soon follows what it cancels.
  const rows = sql<(EncodedCells & { day: number })[]>`
    select day, cells, case when ${request.withDevices}::bool then devices end as devices from segments
    where ${isRequested(sql, request)} order by day = ${NOW} desc, day desc, created_at`;
  for await (const batch of rows.cursor(SEGMENTS_A_FETCH)) for (const row of batch) yield sliceOf(row);
}

/** Finds a segment within its grain. */
export interface SegmentKey {
  day: number;
  id: string;
}

/** The first bytes of each segment's cells, by day. */
export async function readHeads(
  sql: Query,
  request: SliceRequest,
  length: number,
): Promise<(SegmentKey & { head: Buffer })[]> {
  return sql<(SegmentKey & { head: Buffer })[]>`
    select day, id, substr(cells, 1, ${length}) as head from segments where ${isRequested(sql, request)} order by day, created_at`;
}

/** Parts of segments, in the order asked for. The columns are stored uncompressed, so Postgres reads no more than that. */
export async function readRanges(
  sql: Query,
  request: SliceRequest,
  column: keyof EncodedCells,
  ranges: (SegmentKey & { start: number; end: number })[],
): Promise<Buffer[]> {
  if (ranges.length === 0) return [];
  const asked = ranges.map(({ day, id, start, end }, place) => ({
    place,
    day,
    id,
    start,
    length: end - start,
  }));
  const rows = await sql<{ place: number; bytes: Buffer }[]>`
    select place, substr(${sql(column)}, start + 1, length) as bytes
    from segments join json_to_recordset(${JSON.stringify(asked)}::json) as asked (place int, day int, id uuid, start int, length int) using (day, id)
    where ${isRequested(sql, request)}`;
  return rows.toSorted((a, b) => a.place - b.place).map(({ bytes }) => bytes);
}

export async function hasSegments(sql: Query, request: SliceRequest): Promise<boolean> {
  return (await sql`select day from segments where ${isRequested(sql, request)} limit 1`).length > 0;
}

function isRequested(
  sql: Query,
  { appId, generation, debug, grain, from, to, withNow }: SliceRequest,
): Fragment {
  return sql`
    app_id = ${appId} and generation = ${generation} and debug = ${debug} and grain = ${grain}
    and (day between ${Math.max(from, 0)} and ${to} or day = ${withNow ? NOW : null})`;
}

function sliceOf(row: EncodedCells & { day: number }): Slice {
  return { period: row.day, cells: decodeCells(row) };
}
