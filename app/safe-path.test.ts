import { expect, test } from 'vitest';
import { safePath } from './safe-path';

test('only a path of this site is followed', () => {
  expect(safePath('/apps/1/widgets?kind=A%20B&period=7d')).toBe('/apps/1/widgets?kind=A%20B&period=7d');
  for (const wanted of [
    '//example.com',
    '/\\example.com',
    '/\t/example.com',
    'https://example.com',
    'javascript:1',
    ['/a'],
    undefined,
  ]) {
    expect(safePath(wanted)).toBe('/');
  }
});
