import { expect, test } from 'vitest';
import { readFamily, readLocale } from './names';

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

test.each([
  ['de_DE', 'de-DE'],
  ['de-de', 'de-DE'],
  [' DE ', 'de'],
  ['zh_hans_cn', 'zh-Hans-CN'],
  ['zh_CN_#Hans', 'zh-Hans-CN'],
  ['en_US_#u-mu-celsius', 'en-US'],
  ['en_US@rg=dezzzz', 'en-US'],
  ['de_DE.UTF-8', 'de-DE'],
  ['en-US-u-ca-gregory', 'en-US'],
  ['es_419', 'es-419'],
  ['iw_IL', 'he-IL'],
  ['not a tag', 'not a tag'],
  ['', undefined],
])('the locale %s is read as %s', (sent, locale) => {
  expect(readLocale(sent)).toBe(locale);
});
