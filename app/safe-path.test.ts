import { expect, test } from 'vitest';
import { safePath } from './safe-path';

test.each(['/apps/1?kind=a:b', '/apps/1?config.city=S%C3%A3o+Paulo&x=(a)*@!;$[]|', '/account#teams'])(
  '%s is kept through a sign-in',
  (path) => expect(safePath(path)).toBe(path),
);

test.each([
  undefined,
  ['/a'],
  'apps',
  'https://a.example',
  '//a.example',
  '/\\a.example',
  '/\t/a.example',
  '/.//a.example',
  '//',
])('%j is no path of this site', (wanted) => expect(safePath(wanted)).toBe('/'));
