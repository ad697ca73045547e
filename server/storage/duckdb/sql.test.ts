import { expect, test } from 'vitest';
import { all, any, compile, duck, name } from './sql';

test('text is a parameter wherever it stands, and equal texts share one', () => {
  const hostile = "'; drop table events; --";
  const { text, parameters } = compile(
    duck`${hostile} ${duck`in (${['a', hostile]})`} ${[1, -2, true, null]}`,
  );
  expect(text).toBe('$1 in ($2, $1) 1, (-2), true, null');
  expect(parameters).toEqual([hostile, 'a']);
});

test('a name that could end its quotes is refused', () => {
  expect(() => name('a" or "b')).toThrow('no plain name');
});

test('no condition passes everything in `all` and nothing in `any`', () => {
  const textOf = (query) => compile(query).text.replace(/\s+/g, ' ').trim();
  expect([all([]), any([]), all([all([]), duck`a`, any([duck`b`, duck`c`])])].map(textOf)).toEqual([
    'true',
    'false',
    'a and ( b or c )',
  ]);
});
