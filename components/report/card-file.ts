import { csvFile } from '@/server/analytics/reports/csv';
import type { Table } from '../ui/table';

/** Of each part, since file systems take names of 255 bytes. */
const MAX_PART_BYTES = 50;

/** Labels are named as on the card. Numbers and dates stay as a spreadsheet can work with them. */
export function tableCsv({ columns, rows }: Table): string {
  const cellsOf = (row: Table['rows'][number]): Table['rows'][number] =>
    Object.fromEntries(
      columns.map(({ name, text, isNumber, sortsByCell }) => [
        name,
        isNumber || sortsByCell ? row[name] : text(row[name]),
      ]),
    );
  return csvFile(
    columns.map(({ name }) => name),
    rows.map(cellsOf),
    columns.map(({ title, unit }) => (unit ? `${title} (${unit})` : title)),
  );
}

/** As in `stocks-countries-2026-01-01-to-2026-01-30.csv`. */
export function csvName(names: (string | undefined)[], days?: { from: string; to: string }): string {
  const words = names.flatMap((name) => {
    const letters = [...(name ?? '').toLowerCase().normalize('NFC')].slice(0, MAX_PART_BYTES);
    while (new Blob(letters).size > MAX_PART_BYTES) letters.pop();
    return letters.join('').match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  });
  const range = days ? [...new Set([days.from, days.to])].join('-to-') : [];
  return `${words.concat(range).join('-')}.csv`;
}
