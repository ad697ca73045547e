import { expect, test } from 'vitest';
import { csvName, tableCsv } from './card-file';
import { everyRow, numberColumn, textColumn } from './report-table';

test("a file keeps users' text from running, in its header too, and numbers as numbers", () => {
  const columns = [
    textColumn('a', 'Kind'),
    numberColumn('b', '=SUM(A1)'),
    numberColumn('c', 'Kind', 'seconds'),
  ];
  expect(tableCsv({ columns, rows: [{ a: '@x, y', b: -1234.5, c: 89 }] })).toBe(
    `Kind,'=SUM(A1),Kind (seconds)\r\n"'@x, y",-1234.5,89\r\n`,
  );
});

test('a name holds no path, and fits a file system', () => {
  const day = { from: '2026-01-02', to: '2026-01-02' };
  expect(csvName(['../My App', undefined, 'Do widgets last?'], day)).toBe(
    'my-app-do-widgets-last-2026-01-02.csv',
  );
  expect(Buffer.byteLength(csvName(Array(3).fill('每'.repeat(200)), day))).toBeLessThan(255);
});

test('a card that shows its first rows gives all of them, page by page', async () => {
  const pages = { 0: ['DE', 1], 1: ['JP', null] };
  const run = async (query: string) => {
    const [country, nextOffset] = pages[new URLSearchParams(query).get('offset')];
    return { rows: [{ country, taps: 1 }], meta: { nextOffset } };
  };
  const data = { spec: { metrics: ['taps'], by: ['country'] }, query: '', rows: [], meta: { hasMore: true } };
  expect(tableCsv(await everyRow(data, { run }))).toBe('Country,Taps\r\nGermany,1\r\nJapan,1\r\n');
});
