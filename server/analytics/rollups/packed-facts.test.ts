import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Facts } from './facts';
import { PackedColumn } from './packed-column';
import { Directory, packFacts, unpackFacts } from './packed-facts';
import type { Facet } from './streams';

const FACETS: Facet[] = ['kind', 'region', 'country'];

const fact = fc.record({
  kind: fc.constantFrom('Stocks', undefined),
  region: fc.nat(3).map(String),
  country: fc.constantFrom('DE', 'NP'),
  device: fc.constantFrom(0, 1, 255, 256, 70_000, 2 ** 31 - 1),
  count: fc.constantFrom(1, 1, -1),
});

function tableOf(list) {
  const facts = new Facts(() => 0);
  for (const { device, country, count, ...labels } of list)
    facts.count('taps', { at: 0, device, deviceLabels: { country } }, labels, count);
  return facts.tables()[0].toCells(FACETS);
}

function rowsOf({ size, columns, counts, devices }) {
  return Array.from({ length: size }, (_, row) => {
    const labels = FACETS.map((facet) => columns[facet].values[columns[facet].codes[row]]);
    return [[...labels, devices.loose[row]].join(), counts[row]];
  });
}

test('packing keeps one row for each device and set of labels whose counts do not cancel', () => {
  const lists = fc.array(fc.array(fact, { minLength: 1, maxLength: 200, size: 'max' }), { maxLength: 3 });
  fc.assert(
    fc.property(lists, (parts) => {
      const sums = new Map();
      for (const { kind, region, country, device, count } of parts.flat()) {
        const key = [kind, region, country, device].join();
        sums.set(key, (sums.get(key) ?? 0) + count);
      }
      const packed = packFacts(parts.map(tableOf), FACETS);
      const rows = packed ? rowsOf(unpackFacts(packed, FACETS)) : [];
      expect(rows.sort()).toEqual([...sums].filter(([, count]) => count !== 0).sort());
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('long runs and many labels come back whole, and the labels of erased facts are gone', () => {
  const all = Array.from({ length: 1000 }, (_, device) => ({
    kind: 'Stocks',
    region: `row-${device}`,
    device,
    count: 1,
  }));
  const packed = packFacts([tableOf(all), tableOf([{ ...all[999], count: -1 }])], FACETS);
  expect(rowsOf(unpackFacts(packed, FACETS))).toEqual(rowsOf(tableOf(all.slice(0, -1))));
  expect(packed.cells.includes('row-999')).toBe(false);
});

test.each([2, 300, 70_000])('a span of a column of %i labels reads as in the whole', (labels) => {
  const size = Math.max(labels, 600);
  const all = Array.from({ length: size }, (_, row) => ({
    kind: `kind-${row}`,
    region: String(row % labels),
    device: row,
    count: 1,
  }));
  const { cells } = packFacts([tableOf(all)], FACETS);
  const directory = new Directory(cells, FACETS);
  const span = [size - 3, size - 2];
  const [head, body] = [directory.headOf('region'), directory.bodyOf('region', span)].map(({ start, end }) =>
    cells.subarray(start, end),
  );
  const column = PackedColumn.decode({ head, body }, span);
  expect(Array.from(column.at(Int32Array.from(span)), (code) => column.values[code])).toEqual(
    span.map((row) => String(row % labels)),
  );
});
