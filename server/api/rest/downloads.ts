import { BYTE_ORDER_MARK, type CsvCell, csvFile, csvLines } from '../../reports/csv';
import { EXPORT_COLUMNS, type ExportedEvent } from '../../reports/export-events';
import type { Report } from '../../reports/report';
import type { ReportQuery } from '../../reports/report-query';
import type { Reply } from './route';

export const TYPES = { csv: 'text/csv; charset=utf-8', ndjson: 'application/x-ndjson' };

type Format = keyof typeof TYPES;

function attachment(name: string, format: Format): Record<string, string> {
  return { 'content-type': TYPES[format], 'content-disposition': `attachment; filename="${name}.${format}"` };
}

export function reportCsvReply({ by, metrics }: ReportQuery, { rows, meta }: Report): Reply<never> {
  return {
    headers: {
      ...attachment(`report-${meta.from}-to-${meta.to}`, 'csv'),
      'tessera-pending-events': String(meta.pendingEvents),
      'tessera-total-rows': String(meta.totalRows),
      ...(meta.hasMore && { 'tessera-next-offset': String(meta.nextOffset) }),
    },
    body: csvFile([...by, ...metrics], rows),
  };
}

export async function eventsReply(
  format: Format,
  pages: AsyncGenerator<ExportedEvent[]>,
): Promise<Reply<never>> {
  // Read before the status goes out, so that an early failure is an ordinary error.
  const first = await pages.next();
  async function* body(): AsyncGenerator<string> {
    if (format === 'csv') yield BYTE_ORDER_MARK + csvLines([[...EXPORT_COLUMNS]]);
    if (!first.done) yield linesOf(format, first.value);
    for await (const page of pages) yield linesOf(format, page);
  }
  return { headers: attachment('events', format), body: body() };
}

function linesOf(format: Format, events: ExportedEvent[]): string {
  if (format === 'ndjson') return events.map((event) => `${JSON.stringify(event)}\n`).join('');
  const cells = (event: ExportedEvent): CsvCell[] =>
    EXPORT_COLUMNS.map((column) => event[column]).map((cell) =>
      typeof cell === 'object' && cell !== null ? JSON.stringify(cell) : cell,
    );
  return csvLines(events.map(cells));
}
