import type { ReactNode } from 'react';

export type Cell = string | number | boolean | null | undefined;

export interface Column {
  name: string;
  title: string;
  isNumber: boolean;
  text: (cell: Cell) => string;
  /** In place of the text, which is still what is searched. */
  render?: (cell: Cell) => ReactNode;
  /** Sorts by the cell and not by its text, as for dates. */
  sortsByCell?: boolean;
  /** What the cells count, where only their text says it. */
  unit?: string;
}

export interface Table {
  columns: Column[];
  rows: Record<string, Cell>[];
  /** If there are more than `rows`. */
  totalRows?: number;
}

export interface Sorting {
  name: string;
  descending: boolean;
}

const byText = new Intl.Collator('en', { numeric: true }).compare;

/** Whatever the letter case and the accents. */
export function searchFor(search: string): (...texts: Cell[]) => boolean {
  const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const wanted = plain(search.trim());
  return (...texts) =>
    wanted === '' || texts.some((text) => text != null && plain(String(text)).includes(wanted));
}

/** An empty cell comes last in either direction. */
export function findRows(
  { columns, rows }: Table,
  search: string,
  sorting: Sorting | undefined,
): Table['rows'] {
  const [matches, labels] = [searchFor(search), columns.filter(({ isNumber }) => !isNumber)];
  const found =
    search === ''
      ? rows
      : rows.filter((row) => labels.some(({ name, text }) => matches(row[name], text(row[name]))));
  const column = columns.find(({ name }) => name === sorting?.name);
  if (!column) return found;
  const { name, isNumber, sortsByCell, text } = column;
  const sign = sorting?.descending ? -1 : 1;
  return found
    .map((row) => ({ row, key: row[name] == null || isNumber || sortsByCell ? row[name] : text(row[name]) }))
    .sort(({ key: a }, { key: b }) => {
      if (a == null || b == null) return Number(a == null) - Number(b == null);
      return sign * (isNumber ? Number(a) - Number(b) : byText(String(a), String(b)));
    })
    .map(({ row }) => row);
}
