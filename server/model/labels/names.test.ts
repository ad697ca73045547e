import { expect, test } from 'vitest';
import { readFamily } from './names';

test.each([
  ['android_small', 'androidSmall'],
  ['ANDROID_STRIP', 'androidStrip'],
  ['AndroidTall', 'androidTall'],
  ['small', 'systemSmall'],
  ['LARGE', 'systemLarge'],
  ['tiny', 'tiny'],
])('the family %s is read as %s', (sent, family) => {
  expect(readFamily(sent)).toBe(family);
});
