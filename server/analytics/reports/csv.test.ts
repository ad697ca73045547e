import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvFile, csvLines } from './csv';

test('formulas become text, and numbers stay numbers', () => {
  expect(csvLines([['=HYPERLINK("x")', '+1', '-1', '@a', -1, 0.5, true, null, 'a;b']])).toBe(
    `"'=HYPERLINK(""x"")",'+1,'-1,'@a,-1,0.5,true,,"a;b"\r\n`,
  );
});

test('a file has a byte-order mark only if it needs one', () => {
  expect(csvFile(['kind'], [{ kind: 'Stocks' }])).toBe('kind\r\nStocks\r\n');
  expect(csvFile(['kind'], [{ kind: '每日诗词' }])).toBe('\uFEFFkind\r\n每日诗词\r\n');
});

test('any text comes back from a CSV reader in its own cell, and never as a formula', () => {
  const unit = fc.constantFrom(...'a1é🏠 ,;"\'=+-@\t\r\n');
  const rows = fc.array(fc.tuple(fc.string({ unit }), fc.string({ unit })));
  const property = fc.property(rows, (records) => {
    const text = csvLines(records);
    const unguarded = (table) => table.map((cells) => cells.map((cell) => cell.replaceAll("'", '')));
    expect(unguarded(parse(text))).toEqual(unguarded(records));
    for (const cell of parse(text).flat()) expect(cell).not.toMatch(/^[=+\-@\t\r]/);
    for (const cell of text.split(/[;\t\r\n]/)) expect(cell).not.toMatch(/^"{0,2}[=+\-@]/);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
  expect(csvLines([['a;=1+1', "it's a-b"]])).toBe(`"a;'=1+1",it's a-b\r\n`);
});
