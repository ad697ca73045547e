import { insightTable } from './insight-table';
import type { InsightName } from './insights/insight-query';
import { csvFile } from './reports/csv';
import type { Insight } from './run-insight';

export function insightCsv<Name extends InsightName>(name: Name, insight: Insight<Name>): string {
  return csvFile(...insightTable(name, insight));
}
