import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as server from '@/server/links/url';
import { markUrl, readUrl } from '../src';
import { matchesDestination } from '../src/url';
import { results } from './vectors';

const SEEDED = { seed: 1, numRuns: 500 };

const piece = fc.oneof(
  fc.constantFrom('/', '?', '&', '=', '#', '~', '%', '%2F', '%25', '%FF', '41', ' ', '+', '*', '_tsr', 'É'),
  fc.string({ unit: 'grapheme', maxLength: 2 }),
);
const urls = fc
  .tuple(fc.constantFrom('myapp://a/', 'MyApp://A/', 'myapp:'), fc.array(piece, { maxLength: 6 }))
  .map(([start, pieces]) => start + pieces.join(''));
const kinds = fc.string({ unit: 'binary', minLength: 1 });

test.each(results())('vector: %s', (_, actual, expected) => expect(actual).toEqual(expected));

test('any URL is marked and cleaned as the server does it', () => {
  const property = fc.property(urls, kinds, (destination, kind) => {
    const url = markUrl(destination, { kind });
    expect(url).toBe(server.markUrl(destination, '', { kind }));
    expect(readUrl(url)).toEqual({ destination: server.unmarkUrl(url), labels: { kind, surface: 'widget' } });
  });
  fc.assert(property, SEEDED);
});

test('any URL matches as on the server', () => {
  const property = fc.property(urls, piece, piece, (start, one, other) => {
    const [url, destination] = [start + one, server.encodeDestination(start + other)];
    expect(matchesDestination(url, destination)).toBe(server.matchesDestination(url, destination));
  });
  fc.assert(property, SEEDED);
});

test('numbers and booleans become text before a link is chosen, and nulls are dropped', () => {
  const link = { destination: 'myapp://a', kind: 'K', surface: 'widget', config: { rows: '3' }, token: 'T' };
  const labels = { kind: 'K', region: '', widgetId: 7, config: { rows: 3, dark: false, city: null } };
  expect(markUrl('myapp://a', labels, [link])).toBe(
    server.markUrl('myapp://a', 'T', { config: { dark: 'false' }, widgetId: '7' }),
  );
});

test('half an emoji in a destination is replaced', () => {
  expect(readUrl(markUrl('myapp://a/\ud83c', { kind: 'K' })).destination).toBe('myapp://a/%EF%BF%BD');
});

test.each(['', 'x', 'a.%FF.b~%', '~bnVsbA', '~W10', '~_w'])(
  'the marker %j gives no labels of its own',
  (marker) => {
    expect(readUrl(`myapp://a?_tsr=${marker}`)).toEqual({
      destination: 'myapp://a',
      labels: { surface: 'widget' },
    });
  },
);
