import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { GRAINS, LAYOUT, OPENS_LAYOUT, streamOf, UNPACKED_LAYOUT } from './streams';

// Stored segments name their grain by number, so other grains under one LAYOUT would misread them.
// Add a line for a new layout, and never change an old one.
const FINGERPRINTS: Record<number, string> = {
  1: 'f06ad3635949',
  2: '6b6ba2e79cf7',
  3: 'debcd87c5cbc',
  4: 'a6fade009fc6',
  5: 'e8767f79fbdf',
};

const UNPACKED_GRAINS = GRAINS.findIndex(({ stream }) => stream === 'views');

function fingerprintOf(grains, layout: number) {
  const stored = grains.map(({ id, stream, facets, form }) => {
    const { counts, devices } = streamOf(stream);
    const hasCounts = counts && (stream !== 'opens' || layout >= OPENS_LAYOUT);
    return [id, stream, facets, hasCounts, devices, ...(form ? [form] : [])];
  });
  return createHash('sha256').update(JSON.stringify(stored)).digest('hex').slice(0, 12);
}

test('the grains change only together with LAYOUT', () => {
  expect(fingerprintOf(GRAINS, LAYOUT), 'Raise LAYOUT, and record its fingerprint').toBe(
    FINGERPRINTS[LAYOUT],
  );
});

test('the grains of the layout before packed ones keep their numbers, since reports still read it', () => {
  const unpacked = GRAINS.slice(0, UNPACKED_GRAINS).map((grain) => ({ ...grain, form: undefined }));
  expect(fingerprintOf(unpacked, UNPACKED_LAYOUT)).toBe(FINGERPRINTS[UNPACKED_LAYOUT]);
});
