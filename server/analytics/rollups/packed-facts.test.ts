import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Facts } from './facts';
import { packFacts, unpackFacts } from './packed-facts';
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
