// Credits each goal to its device's last tap before it. Few reports need this, so it is worked out when they ask.
import { HOUR } from '@/server/platform/time/days';
import type { Span } from '@/server/platform/time/periods';
import { duck, type Sql } from '../duckdb/sql';
import type { Snapshot } from '../snapshot';

export const MAX_WINDOW_HOURS = 168;

/** Which taps count: those that are valid or unsigned, or only valid ones. */
export type Rule = 'any' | 'valid';

const SIGNATURES_OF_RULE: Record<Rule, string[]> = { any: ['valid', 'unsigned'], valid: ['valid'] };

/** A row for each goal in the span, with its tap's labels and the `hours` since it, rounded up. */
export function credits(snapshot: Snapshot, rule: Rule, { start, end }: Span): Sql {
  const upTo = snapshot.state.derivedEpoch;
  const taps = snapshot.table('events', {
    types: ['tap'],
    start: start - MAX_WINDOW_HOURS * HOUR,
    end,
    upTo,
  });
  return duck`(
    with goals as materialized (
      select id, time, device, debug, name, value from ${snapshot.table('events', { types: ['goal'], start, end, upTo })}
    ),
    taps as (
      select id, time, device, struct_pack(time, kind, surface, region) as tap from ${taps}
      where signature in (${SIGNATURES_OF_RULE[rule]}) and device in (select device from goals)
    ),
    credited as (
      select *, last_value(tap ignore nulls) over (partition by device order by time, id) as last_tap
      from (from goals union all by name from taps) qualify tap is null
    )
    select 'goal' as type, time, device, debug, name, value, credit.kind, credit.surface, credit.region,
      ceil((time - credit.time) / ${HOUR})::integer as hours
    from (select *, if(time - last_tap.time <= ${MAX_WINDOW_HOURS * HOUR}, last_tap, null) as credit from credited)
  )`;
}
