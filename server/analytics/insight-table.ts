import type { InsightName } from './insights/insight-query';
import type { CsvCell } from './reports/csv';
import type { Insight } from './run-insight';

type Table = [columns: string, rows: Record<string, CsvCell>[]];

const TABLES: { [Name in InsightName]: (insight: Insight<Name>) => Table } = {
  retention: ({ cohorts }) => [
    'week size weeksSince kept removed silent',
    cohorts.flatMap(({ week, size, kept, removed, silent }): Table[1] =>
      kept.length === 0
        ? [{ week, size }]
        : kept.map((count, weeksSince) => ({
            week,
            size,
            weeksSince,
            kept: count,
            removed: removed[weeksSince],
            silent: silent[weeksSince],
          })),
    ),
  ],
  lift: ({ activeDays, returnRate }) => [
    'outcome method adders controls difference low high earlierDifference',
    Object.entries({ activeDays, returnRate }).flatMap(([outcome, methods]) =>
      Object.entries({ ...methods }).map(
        ([
          method,
          {
            interval: [low, high],
            ...effect
          },
        ]) => ({ outcome, method, ...effect, low, high }),
      ),
    ),
  ],
  experiment: ({ variants, winner }) => [
    'variant exposed converted rate low high winner',
    variants.map(({ interval: [low, high], ...arm }) => ({
      ...arm,
      ...(arm.exposed > 0 ? { low, high } : { rate: null }),
      winner: arm.variant === winner,
    })),
  ],
  goals: ({ rows }) => ['kind region surface goals value', rows.map((row) => ({ ...row }))],
  pushes: ({ days }) => ['day accepted failed superseded queued tapsAfter', days],
  alerts: ({ alerts }) => ['day type kind message', alerts.map((alert) => ({ ...alert }))],
};

export function insightTable<Name extends InsightName>(
  name: Name,
  insight: Insight<Name>,
): [columns: string[], rows: Table[1]] {
  const [columns, rows] = TABLES[name](insight);
  return [columns.split(' '), rows];
}
