'use client';

import clsx from 'clsx';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import { formatValue } from '../format';
import { Button } from './button';
import { findRows, type Sorting, type Table } from './table';

const ROWS_A_STEP = 100;
/** Fewer rows are seen at a glance. */
const MIN_ROWS_TO_SEARCH = 8;

/** Rows that can be searched, and sorted by any column. */
export function DataTable({ title, table }: { title: string; table: Table }): ReactNode {
  const [search, setSearch] = useState('');
  const [sorting, setSorting] = useState<Sorting>();
  const [shown, setShown] = useState(ROWS_A_STEP);
  const settled = useDeferredValue(search);
  const rows = useMemo(() => findRows(table, settled, sorting), [table, settled, sorting]);
  const { columns, totalRows = table.rows.length } = table;
  return (
    <div className="grid grid-cols-1 gap-2">
      {(table.rows.length >= MIN_ROWS_TO_SEARCH || search !== '') && (
        <input
          type="search"
          aria-label={`Search ${title}`}
          placeholder="Search"
          className="control w-full sm:max-w-64"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      )}
      <div
        role="group"
        aria-label={`Rows of ${title}`}
        tabIndex={0}
        className="max-h-[60vh] overflow-auto [scrollbar-width:thin]"
      >
        <table className="w-full tabular-nums [&_tr>*+*]:ps-4">
          <thead className="sticky top-0 bg-card text-xs text-muted">
            <tr>
              {columns.map(({ name, title, isNumber }) => {
                const own = sorting?.name === name ? sorting : undefined;
                const Arrow = own?.descending ? ArrowDown : ArrowUp;
                return (
                  <th
                    key={name}
                    aria-sort={own && (own.descending ? 'descending' : 'ascending')}
                    className={clsx('font-normal whitespace-nowrap', isNumber ? 'text-end' : 'text-start')}
                  >
                    <button
                      className="inline-flex h-7 items-center gap-1 -outline-offset-2 hover:text-ink"
                      onClick={() => setSorting({ name, descending: own ? !own.descending : isNumber })}
                    >
                      <bdi>{title}</bdi> {own && <Arrow size={12} />}
                    </button>
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, shown).map((row, index) => (
              <tr key={index} className="border-t">
                {columns.map(({ name, isNumber, text, render }) => (
                  <td
                    key={name}
                    className={clsx(
                      'py-1.5',
                      isNumber ? 'text-end whitespace-nowrap' : 'min-w-28 wrap-anywhere',
                    )}
                  >
                    {render ? render(row[name]) : <bdi>{text(row[name])}</bdi>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div className="flex items-center justify-between gap-3 text-xs text-muted">
        <p role="status">
          {Math.min(shown, rows.length) < totalRows &&
            `${formatValue(Math.min(shown, rows.length))} of ${formatValue(totalRows)} rows.`}
          {totalRows > table.rows.length &&
            ` Only the first ${formatValue(table.rows.length)} are searched. The CSV has them all.`}
        </p>
        {rows.length > shown && (
          <Button small onClick={() => setShown(2 * shown)}>
            Show more
          </Button>
        )}
      </div>
    </div>
  );
}
