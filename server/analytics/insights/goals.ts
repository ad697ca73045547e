import { AMOUNT_UNITS } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { duck, union } from '@/server/storage/duckdb/sql';
import { creditedGoals } from '@/server/storage/facts';
import { revenueMeta, type RevenueMeta, revenueSum } from '../reports/revenue';
import type { InsightContext } from './context';
import { dimensionsOf, limitSegments, type Segmented, withSegments } from './segments';

interface Sum {
  goals: number;
  /** As sent, whatever the currency. */
  value: number;
  revenue: number;
}

export interface Goals {
  rows: Segmented<Record<'kind' | 'region' | 'surface', Label> & Sum>[];
  /** The rows by surface. A tap on a Live Activity mostly follows a goal, so it says less than one on a widget. */
  surfaces: Segmented<{ surface: Label } & Sum>[];
  /** The rows together. */
  totals: Sum;
  /** Every goal in the range, credited or not. */
  all: Sum;
  windowHours: number;
  meta: RevenueMeta;
}

type Found = Record<'segment' | 'kind' | 'region' | 'surface', Label> & Sum & { part: keyof Goals };

export async function goals(context: InsightContext): Promise<Goals> {
  const { app, snapshot, goal, kind, by, windowHours, counted, debug } = context;
  const { session } = snapshot;
  const everyGoal = creditedGoals(snapshot, context, counted, [
    'kind',
    'region',
    'surface',
    ...dimensionsOf(context),
  ]);
  await session.run(duck`
    create temp table wanted as
    select segment, kind, region, surface, currency, hours <= ${windowHours} and ${kind ? duck`kind = ${kind}` : true} as is_credited,
      sum(count) as count, sum(amount) as amount
    from ${withSegments(context, everyGoal)} where is_wanted and debug = ${debug} and ${goal ? duck`name = ${goal}` : true}
    group by all`);
  await limitSegments(context, duck`wanted`);
  const sums = duck`
    coalesce(sum(count), 0) as goals, coalesce(sum(amount), 0)::double / ${AMOUNT_UNITS.goal} as value,
    ${revenueSum(app)} / ${AMOUNT_UNITS.goal} as revenue`;
  const found = await session.rows<Found>(duck`
    from ${union([
      duck`select 'rows' as part, segment, kind, region, surface, ${sums} from wanted where is_credited group by all having sum(count) > 0`,
      duck`select 'surfaces' as part, segment, surface, ${sums} from wanted where is_credited group by all having sum(count) > 0`,
      duck`select 'totals' as part, ${sums} from wanted where is_credited`,
      duck`select 'all' as part, ${sums} from wanted`,
    ])}
    order by goals desc, value desc, kind, region, surface, segment`);

  const partOf = (wanted: keyof Goals): Found[] => found.filter(({ part }) => part === wanted);
  const sumOf = ({ goals: count = 0, value = 0, revenue = 0 }: Partial<Sum> = {}): Sum => ({
    goals: count,
    value,
    revenue,
  });
  const segmentOf = ({ segment }: Found): object => (by ? { [by]: segment } : {});
  return {
    rows: partOf('rows').map((row) => ({
      ...segmentOf(row),
      kind: row.kind,
      region: row.region,
      surface: row.surface,
      ...sumOf(row),
    })),
    surfaces: partOf('surfaces').map((row) => ({ ...segmentOf(row), surface: row.surface, ...sumOf(row) })),
    totals: sumOf(partOf('totals')[0]),
    all: sumOf(partOf('all')[0]),
    windowHours,
    meta: await revenueMeta(session, [{ app, goals: duck`wanted` }]),
  };
}
