// Live Activities, from all the events of a device that carry one id. Everything about one is dated by its start.
import { DEVICE_LABELS } from '@/server/model/event';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import { duck, names, type Sql, union } from '../duckdb/sql';

/** iOS ends an activity after this long, though the app may hear of it much later. */
const MAX_DURATION = 8 * HOUR;

const LABELS = names(DEVICE_LABELS);
const IS_FINISH = duck`state in ('ended', 'dismissed')`;
const IS_TAP = duck`signature in ('valid', 'unsigned')`;

/** A start has the `signature` of its best tap, and the `state` that finished it. */
export function activityFacts(events: Sql): Sql {
  const common = duck`device, debug, start as time, kind, 'live_activity' as surface, ${LABELS}, 1 as count`;
  const elapsed = (time: Sql, unit: number): Sql =>
    duck`(least(${time} - start, ${MAX_DURATION}) // ${unit})::varchar`;
  return duck`(
    with begun as materialized (
      select id, type, time, device, debug, activityId, kind, region, signature, state, ${LABELS}
      from ${events} where activityId is not null and state is distinct from 'pending'
    ),
    activities as materialized (
      select device, debug, activityId, min(time) as start, unnest(arg_min(struct_pack(${LABELS}), (time, id))),
        -- A change of state names the attributes type, where a tap's link may name another kind.
        arg_min_null(kind, (type <> 'activity', time, id)) as kind,
        min(time) filter (${IS_FINISH}) as finish,
        arg_min(state, (time, id)) filter (${IS_FINISH}) as outcome,
        max(signature) filter (${IS_TAP}) as best_signature
      from begun group by device, debug, activityId
    )
    ${union([
      duck`select 'activity_start' as type, ${common}, best_signature as signature, outcome as state from activities`,
      duck`select 'activity_finish' as type, ${common}, ${elapsed(duck`finish`, 1000)} as duration
        from activities where finish is not null`,
      duck`select 'activity_tap' as type, ${common}, signature, region, ${elapsed(duck`tapped`, MINUTE)} as minute
        from activities
        join (select device, activityId, time as tapped, signature, region from begun where ${IS_TAP}) using (device, activityId)`,
    ])}
  )`;
}
