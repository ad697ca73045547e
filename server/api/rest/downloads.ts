import { BYTE_ORDER_MARK, type CsvCell, csvFile, csvLines } from '@/server/analytics/reports/csv';
import type { DeviceEvent } from '@/server/analytics/reports/export-events';
import type { Report } from '@/server/analytics/reports/report';
import type { ReportQuery } from '@/server/analytics/reports/report-query';
import { readChoice } from '@/server/analytics/reports/selection';
import type { Reply } from './route';

export const TYPES = { csv: 'text/csv; charset=utf-8', ndjson: 'application/x-ndjson' };

type Format = keyof typeof TYPES;

export function attachment(name: string, format: Format): Record<string, string> {
  return { 'content-type': TYPES[format], 'content-disposition': `attachment; filename="${name}.${format}"` };
}

export function reportCsvReply(
  { by, metrics }: ReportQuery,
  { rows, meta, comparison }: Report,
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

/** The parameters that `eventsReply` reads. */
export const FILE_PARAMETERS = ['format', 'end'];

type Column = keyof DeviceEvent;
type Line = Partial<Record<Column, CsvCell | object>>;

export async function eventsReply(
  query: URLSearchParams,
  columns: readonly Column[],
  pages: AsyncGenerator<Line[]>,
): Promise<Reply<never>> {
  const format = readChoice(query, 'format', ['ndjson', 'csv']);
  const withEnd = readChoice(query, 'end', ['false', 'true']) === 'true';
  const textOf = (lines: Line[]): string =>
    format === 'csv'
      ? csvLines(lines.map((line) => columns.map((column) => cellOf(line[column]))))
      : lines.map((line) => `${JSON.stringify(line)}\n`).join('');

  // Read before the status goes out, so that an early failure is an ordinary error.
  const first = await pages.next();
  async function* body(): AsyncGenerator<string> {
    if (format === 'csv') yield BYTE_ORDER_MARK + csvLines([[...columns]]);
    let count = 0;
    for (let page = first; !page.done; page = await pages.next()) {
      count += page.value.length;
      yield textOf(page.value);
    }
    // No event has this type. In a CSV the count is not the last cell, so a cut cannot shorten it unseen.
    if (withEnd) yield textOf([{ type: 'end', value: count }]);
  }
  return { headers: attachment('events', format), body: body() };
}

function cellOf(value: Line[Column]): CsvCell {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : value;
}
