import { finished } from 'node:stream';
import type { Column, Format } from '@/server/analytics/exports/columns';
import { cursorText } from '@/server/analytics/exports/cursor';
import type { Chosen } from '@/server/analytics/exports/export-events';
import { exportFile } from '@/server/analytics/exports/export-file';
import { csvFile } from '@/server/analytics/reports/csv';
import type { Report } from '@/server/analytics/reports/report';
import { readChoice } from '@/server/analytics/reports/selection';
import type { App } from '@/server/model/app';
import type { KeyedCall, Reply } from './route';

export const TYPES: Record<Format, string> = {
  csv: 'text/csv; charset=utf-8',
  ndjson: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
};

export function attachment(name: string, format: Format): Record<string, string> {
  return { 'content-type': TYPES[format], 'content-disposition': `attachment; filename="${name}.${format}"` };
}

export function reportCsvReply(
  { by, metrics }: Record<'by' | 'metrics', string[]>,
  { rows, meta, comparison }: Report<string | null>,
): Reply<never> {
  return {
    headers: {
      ...attachment(`report-${meta.from}-to-${meta.to}`, 'csv'),
      'tessera-pending-events': String(meta.pendingEvents),
      'tessera-total-rows': String(meta.totalRows + (comparison?.meta.totalRows ?? 0)),
      ...(meta.hasMore && { 'tessera-next-offset': String(meta.nextOffset) }),
    },
    body: comparison
      ? csvFile(
          ['range', ...by, ...metrics],
          [
            ...rows.map((row) => ({ range: 'current', ...row })),
            ...comparison.rows.map((row) => ({ range: 'comparison', ...row })),
          ],
        )
      : csvFile([...by, ...metrics], rows),
  };
}

export const EVENT_FORMATS = ['ndjson', 'csv', 'parquet'] as const;

/** The parameters that `eventsReply` reads. */
export const FILE_PARAMETERS = ['format', 'end'];

/** Waits for the team's turn, and keeps it until the reply has ended. */
export async function eventsReply(
  { services: { storage, turns }, response, query }: KeyedCall,
  app: App,
  columns: readonly Column[],
  choose: () => Promise<Chosen>,
): Promise<Reply<never>> {
  const format = readChoice(query, 'format', EVENT_FORMATS);
  const withEnd = readChoice(query, 'end', ['false', 'true']) === 'true';
  const leave = await turns.exports.enter(app.teamId);
  const ended = new Promise((resolve) => finished(response, resolve));
  const { sections, next } = await choose().catch((error: unknown) => {
    leave();
    throw error;
  });
  const pieces = exportFile(storage, app, { format, columns, withEnd }, sections);
  void ended.then(() => pieces.return(undefined)).then(leave, leave);
  // Read before the status goes out, so that an early failure is an ordinary error.
  const first = await pieces.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (!first.done) yield first.value;
    yield* pieces;
  }
  const cursor = next !== undefined && query.has('after') && { 'tessera-cursor': cursorText(app.id, next) };
  return { headers: { ...attachment('events', format), ...cursor }, body: all() };
}
