import fc from 'fast-check';
import { expect, test } from 'vitest';
import { labelTitle } from '@/components/report/labels';
import { FAMILIES } from '@/server/model/labels/names';
import { ANY_SHAPE, layOut, moved, resized, shapeOf } from './layout-regions';

test('every known family has a shape and a title', () => {
  expect(FAMILIES.filter((family) => shapeOf(family) === ANY_SHAPE)).toEqual([]);
  expect(FAMILIES.filter((family) => labelTitle('family', family) === family)).toEqual([]);
});

test('rows read from the top, after the header and in the order of their numbers', () => {
  const places = layOut(['row-10', 'footer', 'row-2', 'header'], shapeOf('systemLarge'), []);
  expect(places.map(({ region, y }) => [region, y])).toEqual([
    ['header', 0],
    ['row-2', 0.25],
    ['row-10', 0.5],
    ['footer', 0.75],
  ]);
});

test('any number of regions fills any shape exactly', () => {
  const families = fc.constantFrom('systemSmall', 'systemMedium', 'accessoryInline', null);
  const property = fc.property(
    fc.uniqueArray(fc.string(), { minLength: 1, maxLength: 30 }),
    families,
    (regions, family) => {
      const places = layOut(regions, shapeOf(family), []);
      expect(places.reduce((area, { width, height }) => area + width * height, 0)).toBeCloseTo(1);
      expect(new Set(places.map(({ x, y }) => `${x},${y}`)).size).toBe(regions.length);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('a region cannot leave the widget, or shrink to nothing', () => {
  const place = { region: 'a', x: 0.25, y: 0.25, width: 0.5, height: 0.5 };
  expect(moved(place, 9, -9)).toMatchObject({ x: 0.5, y: 0 });
  expect(resized(place, 9, -9)).toMatchObject({ width: 0.75, height: 1 / 12 });
});
