import { expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { floodSources } from './rules';

const samples = (count, fields) =>
  Array.from({ length: count }, (_, index) => ({
    ...{
      id: `e${index}`,
      type: 'tap',
      firstDay: 20_000,
      lastDay: 20_000,
      device: index,
      appVersion: '1.1',
      values: [index],
    },
    ...fields(index),
  }));
const versionsIn = (events) => floodSources(events).map(({ appVersion }) => appVersion);

test('it takes a thousand values in one day, or ten thousand in all', () => {
  expect(versionsIn(samples(999, () => ({})))).toEqual([]);
  expect(versionsIn(samples(1000, () => ({})))).toEqual(['1.1']);
  expect(versionsIn(samples(9999, (index) => ({ firstDay: index % 60 })))).toEqual([]);
  expect(versionsIn(samples(10_000, (index) => ({ firstDay: index % 60 })))).toEqual(['1.1']);
});

test('the versions that bring the values are named, and none if the version is what floods', () => {
  expect(versionsIn(samples(1500, (index) => (index < 400 ? { appVersion: '1.0' } : {})))).toEqual(['1.1']);
  expect(versionsIn(samples(1200, (index) => ({ appVersion: `1.${index % 2}` })))).toEqual(['1.0', '1.1']);
  expect(versionsIn(samples(1200, (index) => ({ appVersion: `1.${index}` })))).toEqual([null]);
});

test.each([2000, 5000, 30_000])('a launch day of %i devices among 20,000 cities is no flood', (devices) => {
  const random = new Random(devices);
  // Zipf's law: a city's share falls with its rank.
  const launch = samples(devices, () => ({ values: [Math.floor(20_000 ** random.between(0, 1))] }));
  expect(versionsIn(launch)).toEqual([]);
});
