import clsx from 'clsx';
import type { ReactNode } from 'react';
import type { Table } from '@/components/ui/table';

/** A few rows in their given order, which a `DataTable` would offer to sort and search. */
export function RowsTable({ title, table: { columns, rows } }: { title: string; table: Table }): ReactNode {
  const align = (isNumber: boolean): string => (isNumber ? 'text-end sm:w-28' : 'text-start');
  return (
    <div role="region" aria-label={title} tabIndex={0} className="overflow-x-auto">
      <table className="w-full tabular-nums max-sm:text-xs sm:table-fixed [&_tr>*]:py-1.5 [&_tr>*+*]:ps-2">
        <thead className="text-xs text-muted">
          <tr>
            {columns.map(({ name, title: heading, isNumber }) => (
              <th key={name} className={clsx('font-normal', align(isNumber))}>
                <bdi>{heading}</bdi>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index} className="border-t">
              {columns.map(({ name, isNumber, text, render }) => (
                <td
                  key={name}
                  className={clsx(isNumber ? 'whitespace-nowrap' : 'wrap-anywhere', align(isNumber))}
                >
                  {render ? render(row[name]) : <bdi>{text(row[name])}</bdi>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
