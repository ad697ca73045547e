import { expect, test } from 'vitest';
import { releasesIn } from './releases';

const rows = (...days: Record<string, number>[]) =>
  days.flatMap((versions, day) =>
    Object.entries(versions).map(([appVersion, activeDevices]) => ({
      day: `d${day}`,
      appVersion,
      activeDevices,
    })),
  );

test('a release is the first day on which a newer version has real use', () => {
  const days = rows(
    { '4.9': 100 },
    { '4.9': 100, '4.10': 1 },
    { '4.9': 80, '4.10': 20 },
    { '4.10': 50, '3.0': 50 },
  );
  expect(releasesIn(days, 'day')).toEqual([{ bucket: 'd2', title: '4.10' }]);
});

test('what was out before the range is not marked', () => {
  expect(releasesIn(rows({ '1.0': 5, '2.0': 5 }, { '2.0': 9 }), 'day')).toEqual([]);
});
