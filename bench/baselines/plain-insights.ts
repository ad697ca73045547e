// The insights' counts from raw rows alone. Intervals and tests are left out, which only helps this side.
import type { Fragment, Sql } from 'postgres';

export interface Scope {
  appId: number;
  from: string;
  to: string;
}

const labelled = (sql: Sql, appId: number): Fragment => sql`
  (select * from events where app_id = ${appId}) as e join label_sets as l on l.app_id = ${appId} and l.number = e.labels`;

const isCountedTap = (sql: Sql): Fragment =>
  sql`type = 'tap' and l.labels ->> 'signature' in ('valid', 'unsigned')`;

/** `steps` are the widget lists that count, and `firsts` each device's first add. */
function widgetHistory(sql: Sql, appId: number): Fragment {
  return sql`
    kinds as materialized (
      select number, array(select entry ->> 'kind' from jsonb_array_elements(labels -> 'widgets') as entry) as kinds
      from label_sets where app_id = ${appId} and labels ? 'widgets'
    ),
    sent as (
      select device, at, id, kinds, bool_or(kinds <> '{}') over (partition by device order by at, id) as was_filled,
        min(at) filter (where kinds <> '{}') over (partition by device order by at desc, id desc) as next_filled
      from events join kinds on number = labels where app_id = ${appId} and type = 'snapshot'
    ),
    steps as (
      select device, at::date as day, kinds, lag(kinds) over life as before, lead(at::date) over life as until
      from sent where kinds <> '{}' or not was_filled or (next_filled <= at + interval '10 minutes') is not true
      window life as (partition by device order by at, id)
    ),
    firsts as (select device, min(day) as day from steps where not kinds <@ before group by device)`;
}

export function plainRetention(sql: Sql, { appId, from, to }: Scope): Fragment {
  return sql`
    with ${widgetHistory(sql, appId)},
    members as (select device, date_trunc('week', day)::date as week from firsts where day between ${from}::date and ${to}::date),
    live as (
      select device, range_agg(daterange(day, day + 30)) as days
      from (select distinct device, at::date as day from events join members using (device) where app_id = ${appId}) as seen group by device
    ),
    held as (select device, range_agg(daterange(day, until)) as days from steps join members using (device) where kinds <> '{}' group by device),
    weeks as (
      select week, since, count(*)::int as size, count(*) filter (where held.days * live.days @> week + since)::int as kept
      from members join live using (device) join held using (device), generate_series(6, current_date - 1 - week, 7) as since
      group by 1, 2
    )
    select week::text, size, array_agg(kept order by since) as kept from weeks group by 1, 2 order by 1`;
}

/** A device's days with an open are the bits of one string, counted from `origin`. */
export function plainLift(sql: Sql, { appId, from, to }: Scope): Fragment {
  const origin = sql`(${from}::date - 28)`;
  return sql`
    with ${widgetHistory(sql, appId)},
    devices as (
      select device, min(day) as listed, min(day) filter (where kinds <> '{}' and until is distinct from day) as held from steps group by device
    ),
    days as (select device, at::date as day, bool_or(type = 'open') as opened from events where app_id = ${appId} group by 1, 2),
    opens as (select device, bit_or(1::bit::bit(160) >> (day - ${origin})) as bits from days where opened group by device),
    candidates as (
      select days.day, days.day = firsts.day is true as adds,
        bit_count(substring(coalesce(bits, 0::bit(160)) from days.day - ${origin} - 13 for 14)) as before,
        bit_count(substring(coalesce(bits, 0::bit(160)) from days.day - ${origin} + 2 for 28))
          - 2 * bit_count(substring(coalesce(bits, 0::bit(160)) from days.day - ${origin} - 27 for 14)) as gain
      from days join devices using (device) left join firsts using (device) left join opens using (device)
      where days.day between ${from}::date and least(${to}::date, current_date - 29) and listed <= days.day - 28
        and (held is null or held > days.day + 28 or (held = days.day and firsts.day = days.day))
    ),
    strata as (
      select count(*) filter (where adds) as adders, avg(gain) filter (where adds) - avg(gain) filter (where not adds) as difference
      from candidates group by day, before
    )
    select sum(adders)::int as adders, round(sum(adders * difference) / sum(adders), 6)::float8 as difference from strata where difference is not null`;
}

export function plainExperiment(sql: Sql, { appId, from, to }: Scope, kind: string): Fragment {
  const inScope = sql`l.labels ->> 'kind' = ${kind} and at >= ${from}::date and at < ${to}::date + 1`;
  return sql`
    with exposures as (
      select distinct on (device) device, at, l.labels ->> 'variant' as variant from ${labelled(sql, appId)}
      where type = 'refresh' and l.labels ? 'variant' and ${inScope} order by device, at, id
    ),
    taps as (select device, max(at) as last from ${labelled(sql, appId)} where ${isCountedTap(sql)} and ${inScope} group by device)
    select variant, count(*)::int as exposed, count(*) filter (where last > at)::int as converted
    from exposures left join taps using (device) group by 1 order by 1`;
}

export function plainGoals(sql: Sql, { appId, from, to }: Scope): Fragment {
  return sql`
    with runs as (
      select device, at, id, type, value, e.labels, count(*) filter (where type = 'tap') over (partition by device order by at, id) as run
      from ${labelled(sql, appId)} where type in ('goal', 'tap') and (type = 'goal' or ${isCountedTap(sql)})
    ),
    credited as (
      select *, first_value(labels) over run as tap, first_value(at) over run as tapped from runs where run > 0
      window run as (partition by device, run order by at, id)
    )
    select l.labels ->> 'kind' as kind, l.labels ->> 'region' as region, l.labels ->> 'surface' as surface,
      count(*)::int as goals, coalesce(sum(value::numeric), 0)::float8 as value
    from credited join label_sets as l on l.app_id = ${appId} and l.number = tap
    where type = 'goal' and at <= tapped + interval '24 hours' and at >= ${from}::date and at < ${to}::date + 1
    group by 1, 2, 3`;
}
