import { formatValue, NO_VALUE } from '@/components/format';
import type { Cell, Table } from '@/components/ui/table';
import { insightTable } from '@/server/analytics/insight-table';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';

const text = (cell: Cell): string =>
  typeof cell === 'number' ? formatValue(cell, 'ratio') : String(cell ?? NO_VALUE);

/** The rows of an insight's CSV. */
export function insightRows<Name extends InsightName>(name: Name, insight: Insight<Name>): Table {
  const [names, rows] = insightTable(name, insight);
  const columns = names.map((column) => ({
    name: column,
    title: column
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replace(/^./, (initial) => initial.toUpperCase()),
    isNumber: rows.some((row) => typeof row[column] === 'number'),
    text,
  }));
  return { columns, rows };
}
