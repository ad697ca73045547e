// CSV as DuckDB reads it with no options. It guesses the dialect from the first 20,480 rows.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { EXPORT_COLUMNS, OWNER_COLUMNS } from '@/server/analytics/exports/columns';
import { csvFile, csvLines } from '@/server/analytics/reports/csv';
import { at, newApp, tap } from './support';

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

test('an export may first quote late', async () => {
  const app = await newApp();
  const device = { id: 'phone', country: 'DE' };
  for (let sent = 0; sent < PLAIN_ROWS; sent += 1000)
    await app.send(
      device,
      Array.from({ length: 1000 }, () => tap(at(2))),
    );
  await app.send(device, [tap(at(1), { kind: AWKWARD, config: { a: 1, b: 2 } })]);
  for (const [path, columns] of [
    ['/events', EXPORT_COLUMNS],
    ['/devices/phone', OWNER_COLUMNS],
  ] as const) {
    const text = `\uFEFF${(await app.api('GET', `${path}?format=csv`)).text}`;
    expect(await lastRowOf(text)).toMatchObject([
      { kind: AWKWARD, config: '{"a":"1","b":"2"}', country: 'DE' },
    ]);
    // A strict reader that does not know the byte-order mark still reads the header.
    expect(parse(text, { to: 1 })[0].slice(1)).toEqual(columns.slice(1));
  }
});

test("an export's cells are guarded and quoted as a report's are", async () => {
  const app = await newApp();
  const texts = fc.sample(
    fc.string({ unit: fc.constantFrom(...'a=+-@＝;,"\' \t\r\n\\é'), minLength: 1, maxLength: 6 }),
    { seed: 1, numRuns: 500 },
  );
  const kinds = texts.map((text) => text.trim()).filter(Boolean);
  await app.send(
    'phone',
    kinds.map((kind, index) => tap(Date.parse(at(1)) + index, { kind })),
  );
  const { text } = await app.api('GET', '/events?format=csv');
  for (const kind of kinds) expect(text).toContain(`,phone,${csvLines([[kind]]).slice(0, -2)},widget,`);
});

test('so may a report', async () => {
  const rows = [...Array(PLAIN_ROWS).fill({ kind: 'Plain', taps: 1 }), { kind: AWKWARD, taps: 2 }];
  expect(await lastRowOf(csvFile(['kind', 'taps'], rows))).toEqual([{ kind: AWKWARD, taps: '2' }]);
});
