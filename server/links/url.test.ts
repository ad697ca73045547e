import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeDestination, markUrl, matchesDestination, readMarker, unmarkUrl } from './url';

const SEEDED = { seed: 1, numRuns: 1000 };

const piece = fc.oneof(
  fc.constantFrom(
    '/',
    '?',
    '&',
    '=',
    '#',
    '~',
    '%',
    '%20',
    '%2F',
    '%25',
    '%FF',
    ' ',
    '+',
    'x_tsr=1',
    '_tsrx',
  ),
  fc.string({ unit: 'grapheme', maxLength: 3 }),
);
const destinations = fc
  .tuple(fc.constantFrom('myapp://', 'myapp:', 'My.App+1://host', 'https://example.com/'), fc.array(piece))
  .map(([start, pieces]) => start + pieces.join(''));
const tokens = fc.stringMatching(/^([\w-]{1,9}\.[\w-]{1,9}\.[\w-]{1,9})?$/);
const contexts = fc.option(fc.dictionary(fc.string(), fc.string({ unit: 'grapheme' })), { nil: undefined });

describe('for any destination', () => {
  const holds = (check) => fc.assert(fc.property(destinations, tokens, contexts, check), SEEDED);

  test('the URL is ASCII without spaces', () =>
    holds((to, token, context) => void expect(markUrl(to, token, context)).toMatch(/^[!-~]+$/)));

  test('removing the parameter gives the destination back', () =>
    holds((to, token, context) => {
      const encoded = [...to].map((each) => (/[!-~]/.test(each) ? each : encodeURIComponent(each))).join('');
      expect(unmarkUrl(markUrl(to, token, context))).toBe(encoded);
    }));

  test('token and context are read back', () =>
    holds((to, token, context) => {
      const marker = readMarker(markUrl(to, token, context));
      expect(marker.token).toBe(token);
      expect(Buffer.from(marker.context, 'base64url').toString()).toBe(JSON.stringify(context) ?? '');
    }));

  test('a standard parser finds one _tsr, and the other parameters and the fragment as they were', () =>
    holds((to, token) => {
      const before = URL.parse(encodeDestination(to));
      fc.pre(before !== null);
      const after = new URL(markUrl(to, token));
      expect([...after.searchParams]).toEqual([...before.searchParams, ['_tsr', token]]);
      expect(after.hash).toBe(before.hash);
    }));

  test('building twice is building once', () =>
    holds((to, token, context) => {
      expect(markUrl(markUrl(to, 'old', { kind: 'Old' }), token, context)).toBe(markUrl(to, token, context));
    }));

  test('the URL matches its destination', () =>
    holds((to, token, context) => {
      expect(matchesDestination(markUrl(to, token, context), encodeDestination(to))).toBe(true);
    }));

  test('a prefix covers whatever follows it', () =>
    holds((to, token) => {
      const url = markUrl(`myapp://shop/Zürich/${to}`, token);
      expect(matchesDestination(url, 'myapp://shop/Z%C3%BCrich/*')).toBe(true);
      expect(matchesDestination(url, 'myapp://shop/Bern/*')).toBe(false);
    }));
});

test.each([
  ['myapp://city/Zürich 東京?id=1', 'myapp://city/Z%C3%BCrich%20%E6%9D%B1%E4%BA%AC?id=1&_tsr=T'],
  ['myapp://x/#/tab?y=1', 'myapp://x/?_tsr=T#/tab?y=1'],
  ['myapp://a', 'myapp://a?_tsr=T'],
  ['myapp://a?', 'myapp://a?&_tsr=T'],
  ['MyApp://A/../b%2f?q=a+b&q=%7e', 'MyApp://A/../b%2f?q=a+b&q=%7e&_tsr=T'],
  ['myapp://a?_tsr=old&x=1&_tsr', 'myapp://a?x=1&_tsr=T'],
])('%s becomes %s', (destination, url) => expect(markUrl(destination, 'T')).toBe(url));

test.each([
  ['myapp://a?_tsr=T', { token: 'T', context: '' }],
  ['myapp://a?_tsr=~e30', { token: '', context: 'e30' }],
  ['myapp://a?_tsr=T%7Ee30&utm=1', { token: 'T', context: 'e30' }],
  ['myapp://a?_tsr=T%257ee30', { token: 'T', context: 'e30' }],
  ['myapp://a?_tsr=T\n', { token: 'T', context: '' }],
  ['myapp://a#?_tsr=T', undefined],
  ['myapp://a?x_tsr=T', undefined],
])('the marker of %j is %j', (url, marker) => expect(readMarker(url)).toEqual(marker));

test.each([
  ['MYAPP://Stock/AAPL', 'myapp://stock/AAPL', true],
  ['myapp://stock/aapl', 'myapp://stock/AAPL', false],
  ['myapp://stock/AAPL/?a=1#b', 'myapp://stock/AAPL?c=2', true],
  ['myapp://stock/AAPL', 'myapp://stock/AAPL/', true],
  ['myapp://stock/AAPL2', 'myapp://stock/AAPL', false],
  ['other://stock/AAPL', 'myapp://stock/AAPL', false],
  ['myapp://city/Zürich', 'myapp://city/Z%C3%BCrich', true],
  ['myapp://city/Z%25c3%25bcrich', 'myapp://city/Z%C3%BCrich', true],
  ['myapp://ZÜRICH', 'myapp://z%C3%BCrich', true],
  ['myapp://sale/100%25', 'myapp://sale/100%', true],
  ['myapp://a/%FE', 'myapp://a/%FF', false],
  ['myapp://a/%E9', 'myapp://a/%C3%A9', false],
  ['myapp://stock/A/news', 'myapp://stock/*', true],
  ['myapp://stocks/A', 'myapp://stock/*', false],
  ['myapp://stock/A', 'myapp://stock?symbol=*', false],
])('%s matches %s: %s', (url, to, matches) => expect(matchesDestination(url, to)).toBe(matches));
