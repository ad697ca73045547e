import { AMOUNT_UNITS } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { credits } from '@/server/storage/derive/credits';
import { duck, union } from '@/server/storage/duckdb/sql';
import { closedFacts, GOAL_AMOUNT } from '@/server/storage/facts';
import type { InsightContext } from './context';

interface Sum {
  goals: number;
  value: number;
}

export interface Goals {
  rows: (Record<'kind' | 'region' | 'surface', Label> & Sum)[];
  /** The rows together. */
  totals: Sum;
  /** Every goal in the range, credited or not. */
  all: Sum;
  windowHours: number;
}

export async function goals(context: InsightContext): Promise<Goals> {
  const { snapshot, goal, kind, windowHours, counted, debug } = context;
  const rule = counted.includes('unsigned') ? 'any' : 'valid';
  const closed = closedFacts(snapshot, ['credit'], context);
  const everyGoal = union([
    duck`select *, 1 as count, ${GOAL_AMOUNT} as amount from ${credits(snapshot, rule, snapshot.openSpanOf(context))}`,
    ...(closed ? [duck`from ${closed} where coalesce(rule, ${rule}) = ${rule}`] : []),
  ]);
  const sums = duck`coalesce(sum(count), 0) as goals, coalesce(sum(amount), 0)::double / ${AMOUNT_UNITS.goal} as value`;
  const found = await snapshot.session.rows<Goals['rows'][number] & { part: 'row' | 'totals' | 'all' }>(duck`
    with wanted as materialized (
      select kind, region, surface, count, amount, hours <= ${windowHours} and ${kind ? duck`kind = ${kind}` : true} as is_credited
      from ${everyGoal} where debug = ${debug} and ${goal ? duck`name = ${goal}` : true}
    )
    from ${union([
      duck`select 'row' as part, kind, region, surface, ${sums} from wanted where is_credited group by all having sum(count) > 0`,
      duck`select 'totals' as part, ${sums} from wanted where is_credited`,
      duck`select 'all' as part, ${sums} from wanted`,
    ])}
    order by goals desc, value desc, kind, region, surface`);

  const total = (name: string): Sum => {
    const { goals = 0, value = 0 } = found.find(({ part }) => part === name) ?? {};
    return { goals, value };
  };
  const rows = found.flatMap(({ part, ...row }) => (part === 'row' ? row : []));
  return { rows, totals: total('totals'), all: total('all'), windowHours };
}
