import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextMerge } from './merge';

const partOf = (rows: number) => ({
  table: 'events',
  type: 'tap',
  rows,
  bytes: 2000 + 20 * rows,
  weight: 0,
  retractions: 0,
});

test('however flushes come, few parts are left, none is too large, and a row is rewritten only a few times', () => {
  const flushes = fc.array(fc.oneof(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 50_000 })), {
    minLength: 200,
    maxLength: 400,
  });
  const holds = fc.property(flushes, (sizes) => {
    let [parts, written] = [[], 0];
    for (const size of sizes) {
      parts.push(partOf(size));
      for (let chosen; (chosen = nextMerge(parts, false)).length > 0;) {
        const rows = chosen.reduce((sum, part) => sum + part.rows, 0);
        parts = [...parts.filter((part) => !chosen.includes(part)), partOf(rows)];
        written += rows;
      }
    }
    const total = sizes.reduce((sum, size) => sum + size, 0);
    expect(parts.reduce((sum, part) => sum + part.rows, 0)).toBe(total);
    expect(Math.max(...parts.map(({ bytes }) => bytes))).toBeLessThanOrEqual(8_000_000);
    expect(parts.filter(({ bytes }) => bytes < 4_000_000).length).toBeLessThan(16);
    expect(written).toBeLessThan(4 * total + 2000 * sizes.length);
  });
  fc.assert(holds, { seed: 1, numRuns: 50 });
});
