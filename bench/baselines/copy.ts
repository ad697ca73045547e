// An export as Postgres alone would make it, from a plain table with the same rows and columns.
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { TransactionSql } from 'postgres';
import { EXPORT_COLUMNS } from '@/server/analytics/exports/columns';
import { type PlainFile, quoted } from './plain-file';

const TYPES: Record<string, string> = {
  id: 'uuid',
  at: 'timestamptz',
  config: 'json',
  widgets: 'json',
  controls: 'json',
  success: 'boolean',
  value: 'float8',
  seconds: 'float8',
  count: 'integer',
};

/** Fills a table that lasts as long as the transaction, with the file's events that pass. */
export async function loadPlainTable(
  sql: TransactionSql,
  file: PlainFile,
  condition: string,
  folder: string,
): Promise<void> {
  const csv = join(folder, 'events.csv');
  const names = EXPORT_COLUMNS.map((name) => `"${name}"`).join();
  await file.rows(
    `copy (select ${names} from events where ${condition} order by "at", id) to ${quoted(csv)}`,
  );
  const columns = EXPORT_COLUMNS.map((name) => `"${name}" ${TYPES[name] ?? 'text'}`).join();
  await sql.unsafe(`create temp table plain_events (${columns}) on commit drop`);
  await pipeline(
    createReadStream(csv),
    await sql`copy plain_events from stdin (format csv, header)`.writable(),
  );
  await sql`create index on plain_events (at, id)`;
  await sql`analyze plain_events`;
  rmSync(csv);
}

/** One line a row, in the export's order. */
export function copyEvents(sql: TransactionSql, format: 'text' | 'json'): Promise<NodeJS.ReadableStream> {
  const columns = format === 'json' ? 'row_to_json(plain_events)' : '*';
  return sql.unsafe(`copy (select ${columns} from plain_events order by at, id) to stdout`).readable();
}
