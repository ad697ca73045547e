import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { APPENDED_STREAMS, GRAINS, LAYOUT, streamOf, UNPACKED_LAYOUT } from './streams';

// Stored segments name their grain by number, so other grains under one LAYOUT would misread them.
// Add a line for a new layout, and never change an old one.
const FINGERPRINTS: Record<number, string> = {
  1: 'f06ad3635949',
  2: '6b6ba2e79cf7',
  3: 'debcd87c5cbc',
  4: 'a6fade009fc6',
};

const APPENDED_FINGERPRINTS = { views: 'de907de3debc' };

const FIRST_GRAINS = GRAINS.filter(({ stream }) => !APPENDED_STREAMS.includes(stream));

function fingerprintOf(grains) {
  const stored = grains.map(({ id, stream, facets, form }) => {
    const { counts, devices } = streamOf(stream);
    return [id, stream, facets, counts, devices, ...(form ? [form] : [])];
  });
  return createHash('sha256').update(JSON.stringify(stored)).digest('hex').slice(0, 12);
}

test('the grains change only together with LAYOUT', () => {
  expect(fingerprintOf(FIRST_GRAINS), 'Raise LAYOUT, and record its fingerprint').toBe(FINGERPRINTS[LAYOUT]);
  const appended = APPENDED_STREAMS.map((name) => [
    name,
    fingerprintOf(GRAINS.filter(({ stream }) => stream === name)),
  ]);
  expect(Object.fromEntries(appended)).toEqual(APPENDED_FINGERPRINTS);
});

test('the grains of the layout before packed ones keep their numbers, since reports still read it', () => {
  const unpacked = FIRST_GRAINS.filter(({ form }) => form !== 'packed').map((grain) => ({
    ...grain,
    form: undefined,
  }));
  expect(fingerprintOf(unpacked)).toBe(FINGERPRINTS[UNPACKED_LAYOUT]);
});
