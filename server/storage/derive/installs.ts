// Adds, removals and install spans, from the order of each device's snapshots.
import { DEVICE_LABELS } from '@/server/model/event';
import { entriesIn } from '../conditions';
import { duck, names, type Sql, union } from '../duckdb/sql';
import { BOOT_GRACE } from '../horizon';
import type { Snapshot } from '../snapshot';
import { FOREVER, joinSpans } from './spans';

/** A device is live on a day if it has any event in this many days ending on it. */
export const LIVE_DAYS = 30;

const LABELS = names(DEVICE_LABELS);

/** A row for each list of these snapshots that counts, with the kinds and the entries of the one before it. */
export function lists(snapshots: Sql): Sql {
  const read = (surface: string, list: Sql): Sql => duck`
    select id, time, device, debug, ${LABELS}, ${surface} as surface, ${list} as entries
    from snapshots where ${list} is not null`;
  return duck`(
    with snapshots as (select id, time, device, debug, ${LABELS}, widgets, controls from ${snapshots})
    select * exclude (was_filled, next_filled), lag(entries) over history as earlier,
      (entries, ${LABELS}) is distinct from lag((entries, ${LABELS})) over history as is_change
    from (
      select *,
        bool_or(entries <> '[]') over (history rows unbounded preceding) as was_filled,
        min(time) filter (entries <> '[]') over (history rows between current row and unbounded following) as next_filled
      from ${union([read('widget', duck`widgets`), read('control', duck`controls`)])}
      window history as (partition by device, surface order by time, id)
    )
    where (entries = '[]' and was_filled and next_filled - time <= ${BOOT_GRACE}) is not true
    window history as (partition by device, surface order by time, id)
  )`;
}

/** The list that was in force at the end of each day on which it changed. */
export function dailyLists(snapshot: Snapshot, allLists: Sql): Sql {
  return duck`(
    select device, debug, surface, day, unnest(arg_max(struct_pack(entries, ${LABELS}), (time, id)))
    from (select *, ${snapshot.day()} as day from ${allLists} where is_change and time >= ${snapshot.state.horizon?.at ?? 0})
    group by device, debug, surface, day
  )`;
}

/** A device's first list is a baseline: it has no earlier one, and so adds nothing. */
function changes(allLists: Sql): Sql {
  const kindsIn = (list: Sql): Sql => duck`list_distinct(json_extract_string(${list}, '$[*].kind'))`;
  const onlyIn = (type: string, these: Sql, others: Sql): Sql => duck`
    select ${type} as type, time, device, debug, surface, ${LABELS}, 1 as count,
      unnest(list_filter(${these}, lambda kind: not list_contains(${others}, kind))) as kind
    from steps`;
  return duck`(
    with steps as (
      select time, device, debug, surface, ${LABELS}, ${kindsIn(duck`entries`)} as kinds, ${kindsIn(duck`earlier`)} as earlier_kinds
      from ${allLists} where entries <> earlier
    )
    ${union([onlyIn('add', duck`kinds`, duck`earlier_kinds`), onlyIn('removal', duck`earlier_kinds`, duck`kinds`)])}
  )`;
}

/** The devices for which a snapshot that arrived does more than repeat their last one, as most do. */
export function withNewLists(arrived: Sql, earlier: Sql): Sql {
  const content = duck`(widgets, controls, ${LABELS})`;
  return duck`
    select distinct device from ${arrived}
    left join (
      select device, max(time) as last_time, arg_max(${content}, (time, id)) as last_content
      from ${earlier} where device in (select device from ${arrived}) group by device
    ) using (device)
    where (time > last_time and ${content} is not distinct from last_content) is not true`;
}

/** The days on which each device of these rows is live because of them. Rows less than 30 days apart make one span. */
export function liveSpans(rows: Sql, day: Sql): Sql {
  return duck`(
    select device, min(day) as day, max(day) + ${LIVE_DAYS} as until
    from (select device, ${day} as day from ${rows} where device is not null)
    group by device, day // ${LIVE_DAYS}
  )`;
}

export interface InstallSources {
  snapshots: Sql;
  closedLists: Sql;
  /** From `liveSpans`. */
  live: Sql;
}

/**
 * Facts of the types `add`, `removal`, `presence`, `install` and `silent_install`. A span has a row for each entry of a
 * list, or one without a kind for an empty list. A device's spans are all cut at the same days, so that a report can
 * count it once by counting distinct spans.
 */
export function installFacts(snapshot: Snapshot, { snapshots, closedLists, live }: InstallSources): Sql {
  const listColumns = duck`device, debug, surface, day, entries, ${LABELS}`;
  return duck`(
    with lists as materialized ${lists(snapshots)},
    presence as materialized ${joinSpans(live, [duck`device`])},
    in_force as materialized (
      select *, lead(day, 1, ${FOREVER}) over (partition by device, surface order by day) as until
      from (select ${listColumns} from ${closedLists} union all select ${listColumns} from ${dailyLists(snapshot, duck`lists`)})
    ),
    periods as (
      select device, day, lead(day, 1, ${FOREVER}) over (partition by device order by day) as until
      from (select device, day from in_force union select device, day from presence union select device, until from presence)
    ),
    spans as (
      select if(presence.device is null, 'silent_install', 'install') as type, periods.*, debug, surface, ${LABELS},
        unnest(if(entries = '[]', [null], ${entriesIn(duck`entries`)})) as entry
      from periods
      join in_force on in_force.device = periods.device and in_force.day <= periods.day and periods.day < in_force.until
      left join presence on presence.device = periods.device and presence.day <= periods.day and periods.day < presence.until
    )
    ${union([
      duck`from ${changes(duck`lists`)} where time >= ${snapshot.state.horizon?.at ?? 0}`,
      duck`select 'presence' as type, *, 1 as count from presence`,
      duck`select * exclude (entry), entry.kind, entry.family, entry.config, 1 as count from spans`,
    ])}
  )`;
}
