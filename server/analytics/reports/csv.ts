import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | boolean | null | undefined;

/**
 * Where a formula could begin. Excel in regions that split on semicolons sees no quotes around a cell in
 * mid-line, so there a semicolon or a line break inside the text starts a cell too.
 */
const FORMULA_START = /^(?=[=+\-@\t\r＝＋－＠])|(?<=[;\t\r\n])(?=[" ]*[=+\-@＝＋－＠])/g;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers. */
export function csvLines(records: CsvCell[][]): string {
  return stringify(records, {
    record_delimiter: 'windows',
    // Excel splits on semicolons and tabs in some regions, and a bare line break would start a row.
    quoted_match: /[;\t\r\n]/,
    cast: { string: (text) => text.replace(FORMULA_START, "'"), boolean: String },
  });
}

/** Without this mark, Excel reads UTF-8 as a legacy code page. */
export const BYTE_ORDER_MARK = '\uFEFF';

/** A whole file. It is marked only if it needs to be, since the mark trips up simple readers. */
export function csvFile(columns: string[], rows: Record<string, CsvCell>[]): string {
  const text = csvLines([columns, ...rows.map((row) => columns.map((column) => row[column]))]);
  return /[^\p{ASCII}]/u.test(text) ? BYTE_ORDER_MARK + text : text;
}
