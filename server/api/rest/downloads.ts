import { finished } from 'node:stream';
import type { Column, EventRow, Pages } from '@/server/analytics/exports/columns';
import { parquetFile } from '@/server/analytics/exports/parquet-file';
import { textFile } from '@/server/analytics/exports/text-file';
import { csvFile } from '@/server/analytics/reports/csv';
import type { Report } from '@/server/analytics/reports/report';
import { readChoice } from '@/server/analytics/reports/selection';
import type { App } from '@/server/model/app';
import type { KeyedCall, Reply } from './route';

export const TYPES = {
  csv: 'text/csv; charset=utf-8',
  ndjson: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
};

type Format = keyof typeof TYPES;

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

/** The parameters that `readFileOptions` reads. */
export const FILE_PARAMETERS = ['format', 'end'];

interface FileOptions {
  format: Format;
  withEnd: boolean;
}

export function readFileOptions(query: URLSearchParams): FileOptions {
  return {
    format: readChoice(query, 'format', EVENT_FORMATS),
    withEnd: readChoice(query, 'end', ['false', 'true']) === 'true',
  };
}

/** Waits for the team's turn, and keeps it until the reply has ended. Without `pages`, the file holds no events. */
export async function eventsReply(
  { services, response }: KeyedCall,
  { teamId }: App,
  { format, withEnd }: FileOptions,
  columns: readonly Column[],
  pages?: AsyncGenerator<EventRow[]>,
  headers?: Record<string, string>,
): Promise<Reply<never>> {
  const leave = await services.turns.exports.enter(teamId);
  finished(response, () => void Promise.resolve(pages?.return(undefined)).then(leave, leave));
  // Read before the status goes out, so that an early failure is an ordinary error.
  const first = await pages?.next();
  async function* all(): Pages {
    yield first?.done === false ? first.value : [];
    if (pages) yield* pages;
  }
  return {
    headers: { ...attachment('events', format), ...headers },
    body: format === 'parquet' ? parquetFile(columns, all()) : textFile(format, columns, all(), withEnd),
  };
}
