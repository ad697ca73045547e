import { expect, test } from 'vitest';
import { findRows } from './table';

const table = {
  columns: [
    {
      name: 'city',
      title: 'City',
      isNumber: false,
      text: (cell) => (cell === 'x' ? 'Zürich' : String(cell)),
    },
    { name: 'taps', title: 'Taps', isNumber: true, text: String },
  ],
  rows: [
    { city: 'x', taps: 9 },
    { city: 'Row 10', taps: null },
    { city: null, taps: -2 },
    { city: 'Row 9', taps: 10 },
  ],
};
const cities = (search: string, sorting?) => findRows(table, search, sorting).map(({ city }) => city);

test('a search finds labels and their titles, whatever the case and accents, and no numbers', () => {
  expect([cities(' ZURI'), cities('x'), cities('9')]).toEqual([['x'], ['x'], ['Row 9']]);
});

test('rows sort by title or number, with empty cells last', () => {
  expect(cities('', { name: 'city', descending: false })).toEqual(['Row 9', 'Row 10', 'x', null]);
  expect(cities('', { name: 'taps', descending: true })).toEqual(['Row 9', 'x', null, 'Row 10']);
});
