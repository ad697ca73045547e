import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DeviceSet, withBitmaps } from '../rollups/device-set';
import { NOW } from '../rollups/streams';
import { projectToggles } from './project-toggles';
import { holdersOn } from './tally-holders';

const DAYS = [1, 2, 3, 4, 5];
const KINDS = ['A', 'B'];

const toggle = fc.record({
  day: fc.constantFrom(...DAYS),
  device: fc.nat(5),
  kind: fc.constantFrom(...KINDS),
  family: fc.constantFrom('small', 'large', null),
});

/** One stored segment for each toggle on its day, and one in `NOW`. */
async function* segmentsOf(toggles) {
  const latestFirst = toggles.toSorted((a, b) => b.day - a.day);
  for (const { day, device, kind, family } of [
    ...toggles.map((each) => ({ ...each, day: NOW })),
    ...latestFirst,
  ]) {
    const columns = { kind: { values: [kind], codes: [0] }, family: { values: [family], codes: [0] } };
    yield {
      period: day,
      cells: { size: 1, columns, devices: { loose: [device], ends: [1], bitmaps: new Map() } },
    };
  }
}

/** Straight from the rule: a device holds a kind while it has toggled some family of it an odd number of times. */
function holdersByRule(toggles, kind, day) {
  const sofar = toggles.filter((each) => each.kind === kind && each.day <= day);
  const held = sofar.filter(
    ({ device, family }) =>
      sofar.filter((each) => each.device === device && each.family === family).length % 2,
  );
  return [...new Set(held.map(({ device }) => device))].sort();
}

test('toggles projected to fewer labels give the same holders, however the devices are split up', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(toggle, { maxLength: 40, size: 'max' }),
      fc.constantFrom(...DAYS),
      // The smaller has room for one device only.
      fc.constantFrom(1700, undefined),
      async (toggles, lastDay, maxFollowedBytes) => {
        const slices = await projectToggles(() => segmentsOf(toggles), {
          ...{ stream: 'installed', facets: ['kind'], conditions: [], withNow: true },
          ...{ lastDay, maxFollowedBytes, isWanted: () => true },
        });
        for (const kind of KINDS) {
          const days = DAYS.filter((day) => day <= lastDay);
          withBitmaps(() => {
            for (const { day, holders } of holdersOn(slices, [{ facet: 'kind', anyOf: [kind] }], days))
              expect(DeviceSet.union(holders).toBitmap().toArray()).toEqual(
                holdersByRule(toggles, kind, day),
              );
          });
        }
      },
    ),
    { seed: 13, numRuns: 200 },
  );
});
