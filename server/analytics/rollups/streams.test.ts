import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { GRAINS, LAYOUT, streamOf } from './streams';

// Stored segments name their grain by number, so other grains under one LAYOUT would misread them.
// Add a line for a new layout, and never change an old one.
const FINGERPRINTS: Record<number, string> = {
  1: 'f06ad3635949',
  2: '6b6ba2e79cf7',
  3: 'debcd87c5cbc',
};

test('the grains change only together with LAYOUT', () => {
  const stored = GRAINS.map(({ id, stream, facets }) => {
    const { counts, devices } = streamOf(stream);
    return [id, stream, facets, counts, devices];
  });
  const fingerprint = createHash('sha256').update(JSON.stringify(stored)).digest('hex').slice(0, 12);
  expect(fingerprint, 'Raise LAYOUT, and record its fingerprint').toBe(FINGERPRINTS[LAYOUT]);
});
