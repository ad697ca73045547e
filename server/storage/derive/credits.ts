// Credits each goal to its user's last tap before it. Few reports need this, so it is worked out when they ask.
import { DEVICE_LABELS, isDeviceLabel } from '@/server/model/event';
import { HOUR } from '@/server/platform/time/days';
import type { Span } from '@/server/platform/time/periods';
import { duck, name, names, type Sql } from '../duckdb/sql';
import type { Snapshot } from '../snapshot';
import { withUsers } from '../users';
import { ID_AS_SENT } from './order';

export const MAX_WINDOW_HOURS = 168;

/** Which taps count: those that are valid or unsigned, or only valid ones. */
export const RULES = ['any', 'valid'] as const;
export type Rule = (typeof RULES)[number];

const SIGNATURES_OF_RULE: Record<Rule, string[]> = { any: ['valid', 'unsigned'], valid: ['valid'] };

export const TAP_LABELS = [
  ...['kind', 'surface', 'family', 'region', 'config', 'variant', 'link', 'signature', 'destination'],
  ...DEVICE_LABELS,
];

/**
 * A row for each goal in the span, with these columns of its tap and the `hours` since it, rounded up. A goal without a
 * tap keeps its own device labels.
 */
export function credits(snapshot: Snapshot, rule: Rule, { start, end }: Span, ofTap: string[]): Sql {
  const events = (type: string, since: number): Sql =>
    withUsers(
      snapshot,
      duck`(
        select *, ${snapshot.ownDay()} as day, ${snapshot.hasUsers ? ID_AS_SENT : duck`id`} as tie, user as own_user
        from ${snapshot.table('events', { types: [type], start: since, end, upTo: snapshot.state.derivedEpoch })}
      )`,
    );
  const ofGoal = names([
    'own_user',
    'day',
    'device',
    'debug',
    'name',
    'value',
    'currency',
    ...ofTap.filter(isDeviceLabel),
  ]);
  const labels = ofTap.map((label) => {
    const [own, tapped] = [name(label), duck`credit.${name(label)}`];
    return duck`${isDeviceLabel(label) ? duck`if(credit is null, ${own}, ${tapped})` : tapped} as ${own}`;
  });
  return duck`(
    with goals as materialized (select user, time, tie, ${ofGoal} from ${events('goal', start)}),
    taps as (
      select user, time, tie, struct_pack(${names(['time', ...ofTap])}) as tap from ${events('tap', start - MAX_WINDOW_HOURS * HOUR)}
      where signature in (${SIGNATURES_OF_RULE[rule]}) and user in (select user from goals)
    ),
    credited as (
      select *, last_value(tap ignore nulls) over (partition by user order by time, tie) as last_tap
      from (from goals union all by name from taps) qualify tap is null
    )
    select ${[duck`time, day, device, own_user as user, debug, name, value, currency`, ...labels]},
      ceil((time - credit.time) / ${HOUR})::integer as hours
    from (select *, if(time - last_tap.time <= ${MAX_WINDOW_HOURS * HOUR}, last_tap, null) as credit from credited)
  )`;
}
