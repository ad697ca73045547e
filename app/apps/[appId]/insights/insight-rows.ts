import { isDimension } from '@/components/report/labels';
import { groupingColumn, numberColumn } from '@/components/report/report-table';
import type { Column, Table } from '@/components/ui/table';
import { insightTable } from '@/server/analytics/insight-table';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { ALERTS } from './alerts/titles';

const ALERT_TITLES = new Map(Object.entries(ALERTS).map(([type, { title }]) => [type, title]));

/** An insight's rows, named as on its card. */
export function insightRows<Name extends InsightName>(name: Name, insight: Insight<Name>): Table {
  const [names, rows] = insightTable(name, insight);
  const columns = names.map((column): Column => {
    if (isDimension(column) || column === 'day' || column === 'week') return groupingColumn(column);
    const title = column
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replace(/^./, (initial) => initial.toUpperCase());
    if (rows.some((row) => typeof row[column] === 'number'))
      return numberColumn(
        column,
        title,
        name === 'experiment' && /^(rate|low|high)$/.test(column) ? 'rate' : 'ratio',
      );
    const titles = column === 'type' ? ALERT_TITLES : undefined;
    return {
      name: column,
      title,
      isNumber: false,
      text: (cell) => titles?.get(String(cell)) ?? String(cell ?? ''),
    };
  });
  return { columns, rows };
}
