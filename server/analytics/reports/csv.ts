import { type Options, stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | boolean | null | undefined;

/**
 * Where a formula could begin. Excel in regions that split on semicolons sees no quotes around a cell in
 * mid-line, so there a semicolon or a line break inside the text starts a cell too.
 */
const FORMULA_START = /^(?=[=+\-@\t\r＝＋－＠])|(?<=[;\t\r\n])(?=[" ]*[=+\-@＝＋－＠])/g;

const DIALECT: Options = {
  record_delimiter: 'windows',
  // Excel splits on semicolons and tabs in some regions, and a bare line break would start a row.
  quoted_match: /[;\t\r\n]/,
  cast: { string: (text) => text.replace(FORMULA_START, "'"), boolean: String },
};

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers. */
export function csvLines(records: CsvCell[][]): string {
  return stringify(records, DIALECT);
}

/** Without this mark, Excel reads UTF-8 as a legacy code page. */
export const BYTE_ORDER_MARK = '\uFEFF';

/** Readers that guess a file's dialect look at no fewer rows than this. */
const ROWS_SAMPLED = 1000;

/**
 * A header that shows that cells may be quoted, or DuckDB would take a late quote for text. The last name is
 * the quoted one, since a quote straight after a byte-order mark is an error to strict readers.
 */
export function quotingHeader(columns: readonly string[]): string {
  const last = stringify([columns.slice(-1)], { ...DIALECT, quoted: true });
  return columns.length > 1 ? `${csvLines([columns.slice(0, -1)]).slice(0, -'\r\n'.length)},${last}` : last;
}

/** A whole file. It has the mark and the quoting header only if it needs them, since they trip up simple readers. */
export function csvFile(columns: string[], rows: Record<string, CsvCell>[], titles = columns): string {
  const body = csvLines(rows.map((row) => columns.map((column) => row[column])));
  const mayQuoteLate = rows.length > ROWS_SAMPLED && body.includes('"');
  const text = (mayQuoteLate ? quotingHeader(titles) : csvLines([titles])) + body;
  return /[^\p{ASCII}]/u.test(text) ? BYTE_ORDER_MARK + text : text;
}
