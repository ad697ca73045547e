// DuckDB writes an export to the cache's folder, and it is sent from there.
import { type FileHandle, open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import type { Span } from '@/server/platform/time/periods';
import { FileLost, removeQuietly } from '@/server/storage/duckdb/cache-folder';
import { duck, join, name, type Sql, union } from '@/server/storage/duckdb/sql';
import { ALL_TIME, type Snapshot } from '@/server/storage/snapshot';
import type { Storage } from '@/server/storage/storage';
import { BYTE_ORDER_MARK, csvLines, quotingHeader } from '../reports/csv';
import { type Column, type Format, lineOf, typedColumns } from './columns';

/** Text is written a page at a time, so that a slow reader holds little disk. */
const BYTES_A_PAGE = 50_000_000;
const BYTES_AN_EVENT = 500;
/** Long enough to be worth a check of the key. */
const PIECE_BYTES = 2_000_000;
const LOOK_MS = 10;
const WRITE_SECONDS = 3600;

const OPTIONS: Record<Format, Sql> = {
  ndjson: duck`format csv, header false, quote '', escape ''`,
  csv: duck`format csv, header false, quote '', escape '', new_line '\r\n'`,
  parquet: duck`format parquet, compression snappy`,
};

/** By team. Each piece of writing has a DuckDB with its memory. */
const writers = new FairQueue({
  running: 3,
  shared: 1,
  runningEach: 1,
  waitingEach: 20,
  waitSeconds: WRITE_SECONDS,
  whenOverLimit: "Too many of this team's exports are waiting. Start this one when another has ended.",
});

/** Gives the events of an export that lie in a span. It must give the same ones from any later snapshot. */
export type Rows = (snapshot: Snapshot, span: Span) => Sql;

export interface ExportFile {
  format: Format;
  columns: readonly Column[];
  /** Adds a last line with the number of events. */
  withEnd: boolean;
}

/** Each of `sections` is in time order. The first piece comes once the file has begun, and so may fail as a request does. */
export async function* exportFile(
  storage: Storage,
  app: App,
  { format, columns, withEnd }: ExportFile,
  sections: Rows[],
): AsyncGenerator<Uint8Array> {
  if (format === 'parquet') {
    const all = (snapshot: Snapshot): Sql =>
      union(sections.map((rows) => duck`from ${rows(snapshot, ALL_TIME)}`));
    // Rows are sorted before they get their types, which are wider.
    const query = (snapshot: Snapshot): Sql =>
      duck`select ${typedColumns(columns)} from (from ${all(snapshot)} order by debug, time, id)`;
    yield* written(storage, app, format, query);
    return;
  }

  const pages: { rows: Rows; span: Span }[] = [];
  for (const rows of sections) {
    const plan = (): Promise<Span[]> =>
      storage.read(app, (snapshot) => pagesOf(snapshot, rows), WRITE_SECONDS);
    for (const span of await writers.run(app.teamId, plan)) pages.push({ rows, span });
  }
  const head = [Buffer.from(format === 'csv' ? BYTE_ORDER_MARK + quotingHeader(columns) : '')];
  let count = 0;
  for (const { rows, span } of pages) {
    const query = (snapshot: Snapshot): Sql =>
      duck`select ${lineOf(format, columns)} from ${rows(snapshot, span)} as event order by time, event.id`;
    count += yield* written(storage, app, format, query, head);
  }
  yield* head;
  if (withEnd) yield Buffer.from(lastLine(format, columns, count));
}

/** No event has the type `end`. In a CSV the count is not the last cell, so a cut cannot shorten it unseen. */
function lastLine(format: Format, columns: readonly Column[], count: number): string {
  if (format === 'ndjson') return `${JSON.stringify({ type: 'end', value: count })}\n`;
  return csvLines([columns.map((column) => (column === 'type' ? 'end' : column === 'value' ? count : null))]);
}

function pagesOf(snapshot: Snapshot, rows: Rows): Promise<Span[]> {
  const lengths = ['config', 'widgets', 'controls', 'traits'].map(
    (column) => duck`coalesce(strlen(${name(column)}), 0)`,
  );
  return snapshot.session.rows<Span>(duck`
    select min(start) as start, max("end") as "end"
    from (
      select *, sum(bytes) over (order by start) // ${BYTES_A_PAGE} as page
      from (
        select min(time) as start, max(time) + 1 as "end", sum(${BYTES_AN_EVENT} + ${join(lengths, duck`+`)}) as bytes
        from ${rows(snapshot, ALL_TIME)} group by time // 60000
      )
    )
    group by page order by start`);
}

/** Sends the file while DuckDB is still writing it, and returns its number of rows. It sends and empties `head` first. */
async function* written(
  storage: Storage,
  app: App,
  format: Format,
  query: (snapshot: Snapshot) => Sql,
  head: Uint8Array[] = [],
): AsyncGenerator<Uint8Array, number> {
  let file: { path: string; handle: FileHandle } | undefined;
  async function removeFile(): Promise<void> {
    const old = file;
    file = undefined;
    if (old) await Promise.all([old.handle.close(), removeQuietly(old.path)]);
  }
  const stop = new AbortController();
  let [position, isWriting] = [0, true];
  async function write(snapshot: Snapshot): Promise<number> {
    // A second try could differ in what has been sent.
    if (position > 0) throw new Error('An export failed after it had begun.');
    stop.signal.throwIfAborted();
    stop.signal.addEventListener('abort', () => snapshot.session.cancel());
    await removeFile();
    const path = storage.newPath();
    file = { path, handle: await open(path, 'w+') };
    const { Count } = await snapshot.session.row<{ Count: number }>(
      duck`copy (${query(snapshot)}) to ${path} (${OPTIONS[format]}, use_tmp_file false)`,
    );
    // DuckDB makes a new file if this one has been removed, and the handle would never see its rows.
    if (Count > 0 && (await file.handle.stat()).size === 0) throw new FileLost();
    return Count;
  }
  const writing = writers.run(app.teamId, () => storage.read(app, write, WRITE_SECONDS));
  const ended = writing.catch(() => undefined).then(() => (isWriting = false));
  try {
    for (;;) {
      const mayGrow: boolean = isWriting;
      const buffer = Buffer.allocUnsafe(PIECE_BYTES);
      const source = file;
      const { bytesRead = 0 } = (await source?.handle.read(buffer, 0, PIECE_BYTES, position)) ?? {};
      // A second try has begun meanwhile.
      if (source !== file) continue;
      if (bytesRead === 0 && !mayGrow) return await writing;
      if (bytesRead === PIECE_BYTES || (bytesRead > 0 && !mayGrow)) {
        if (!mayGrow) await writing;
        position += bytesRead;
        yield* head.splice(0);
        yield buffer.subarray(0, bytesRead);
      } else await Promise.race([ended, sleep(LOOK_MS)]);
    }
  } finally {
    stop.abort();
    await ended;
    await removeFile();
  }
}
