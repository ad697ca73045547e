import type { InsightName } from './insights/insight-query';
import type { CsvCell } from './reports/csv';
import type { Insight } from './run-insight';

type Row = Record<string, CsvCell>;

/** Gives the rows that `toRows` makes of each segment, after the segment's own label. */
type EachOf = <Segment extends object>(segments: Segment[], toRows: (segment: Segment) => Row[]) => Row[];

const TABLES: {
  [Name in InsightName]: (insight: Insight<Name>, eachOf: EachOf) => [columns: string, rows: Row[]];
} = {
  retention: ({ cohorts }, eachOf) => [
    'week size weeksSince kept removed silent',
    eachOf(cohorts, ({ week, size, kept, removed, silent }) =>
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
  lift: (lift, eachOf) => [
    'outcome method adders controls difference low high earlierDifference',
    eachOf<NonNullable<typeof lift.rows>[number] | typeof lift>(
      lift.rows ?? [lift],
      ({ activeDays, returnRate, goals, revenue }) =>
        Object.entries({ activeDays, returnRate, goals, revenue }).flatMap(([outcome, methods]) =>
          Object.entries({ ...methods }).map(([method, { interval, ...effect }]) => ({
            outcome,
            method,
            ...effect,
            low: interval[0],
            high: interval[1],
          })),
        ),
    ),
  ],
  experiment: (experiment, eachOf) => [
    'variant exposed converted rate low high winner',
    eachOf<NonNullable<typeof experiment.rows>[number] | typeof experiment>(
      experiment.rows ?? [experiment],
      ({ variants, winner }) =>
        variants.map(({ interval: [low, high], ...arm }) => ({
          ...arm,
          ...(arm.exposed > 0 ? { low, high } : { rate: null }),
          winner: arm.variant === winner,
        })),
    ),
  ],
  goals: ({ rows }, eachOf) => [
    'kind region surface goals value revenue',
    eachOf(rows, ({ kind, region, surface, goals, value, revenue }) => [
      { kind, region, surface, goals, value, revenue },
    ]),
  ],
  funnel: ({ rows }, eachOf) => [
    'step users medianSeconds',
    eachOf(rows, ({ steps }) => steps.map((step) => ({ ...step }))),
  ],
  impact: ({ rows }, eachOf) => [
    'variant users outcome mean difference low high perAdder perAdderLow perAdderHigh',
    eachOf(rows, ({ arms, effects }) =>
      arms.flatMap(({ variant, users, ...means }) =>
        Object.entries(means).map(([outcome, mean]) => {
          const { difference, interval, perAdder, perAdderInterval } =
            effects.find((effect) => effect.variant === variant && effect.outcome === outcome) ?? {};
          const [[low, high], [perAdderLow, perAdderHigh]] = [interval ?? [], perAdderInterval ?? []];
          return {
            variant,
            users,
            outcome,
            mean,
            difference,
            low,
            high,
            perAdder,
            perAdderLow,
            perAdderHigh,
          };
        }),
      ),
    ),
  ],
  pushes: ({ days }) => ['day accepted failed superseded queued tapsAfter', days],
  alerts: ({ alerts }) => ['day type kind message', alerts.map((alert) => ({ ...alert }))],
};

export function insightTable<Name extends InsightName>(
  name: Name,
  insight: Insight<Name>,
): [columns: string[], rows: Row[]] {
  const { by } = insight.meta;
  const eachOf: EachOf = (segments, toRows) =>
    segments.flatMap((segment) =>
      toRows(segment).map((row) => (by ? { [by]: (segment as Row)[by], ...row } : row)),
    );
  const [columns, rows] = TABLES[name](insight, eachOf);
  return [[...(by ? [by] : []), ...columns.split(' ')], rows];
}
