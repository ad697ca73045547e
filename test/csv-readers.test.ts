// CSV as DuckDB reads it with no options. It guesses the dialect from the first 20,480 rows.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { DEVICE_COLUMNS, type EventRow, EXPORT_COLUMNS } from '@/server/analytics/exports/columns';
import { textFile } from '@/server/analytics/exports/text-file';
import { csvFile } from '@/server/analytics/reports/csv';

const PLAIN_ROWS = 21_000;
const AWKWARD = 'Tromsø, "north"';

const folder = mkdtempSync(join(tmpdir(), 'tessera-csv-'));
const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
afterAll(() => {
  duck.closeSync();
  rmSync(folder, { recursive: true });
});

async function lastRowOf(text: string) {
  const file = join(folder, 'file.csv');
  writeFileSync(file, text);
  return (await duck.runAndReadAll(`from '${file}' offset ${PLAIN_ROWS}`)).getRowObjectsJson();
}

test.each([[EXPORT_COLUMNS], [DEVICE_COLUMNS]])('an export may first quote late', async (columns) => {
  const event = (labels: object): EventRow => ({
    ...{ id: 'e', type: 'tap', at: 0, deviceId: 'd', debug: false, labels, deviceLabels: { country: 'DE' } },
    ...{ activityId: null, widgetId: null, value: null, destination: null },
  });
  async function* pages() {
    yield await Promise.resolve(Array(PLAIN_ROWS).fill(event({ kind: 'Plain' })));
    yield [event({ kind: AWKWARD, config: '{"a":"1","b":"2"}' })];
  }
  const pieces = [];
  for await (const piece of textFile('csv', columns, pages(), false)) pieces.push(piece);
  const text = Buffer.concat(pieces).toString();
  expect(await lastRowOf(text)).toMatchObject([
    { kind: AWKWARD, config: '{"a":"1","b":"2"}', country: 'DE' },
  ]);
  // A strict reader that does not know the byte-order mark still reads the header.
  expect(parse(text, { to: 1 })[0].slice(1)).toEqual(columns.slice(1));
});

test('so may a report', async () => {
  const rows = [...Array(PLAIN_ROWS).fill({ kind: 'Plain', taps: 1 }), { kind: AWKWARD, taps: 2 }];
  expect(await lastRowOf(csvFile(['kind', 'taps'], rows))).toEqual([{ kind: AWKWARD, taps: '2' }]);
});
