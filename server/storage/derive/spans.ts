// A span holds from its `day` up to the day before its `until`.
import { duck, type Sql } from '../duckdb/sql';

/** The `until` of a span that has no end. */
export const FOREVER = 1_000_000;

/** Joins the spans with equal keys that touch or overlap. */
export function joinSpans(spans: Sql, keys: Sql[]): Sql {
  const history = duck`partition by ${keys} order by day, until`;
  return duck`(
    select ${keys}, min(day) as day, max(until) as until
    from (
      select *, count(*) filter (is_first) over (${history}) as run
      from (
        select *, (day <= max(until) over (${history} rows between unbounded preceding and 1 preceding)) is not true as is_first
        from ${spans}
      )
    )
    group by ${keys}, run
  )`;
}

/** Takes a row for each `day` on which the value was set, and gives the spans for which it stayed the same. */
export function spansOfValue(settings: Sql, keys: Sql[], value: Sql): Sql {
  const history = duck`partition by ${keys} order by day`;
  return duck`(
    select *, lead(day, 1, ${FOREVER}) over (${history}) as until
    from (from ${settings} qualify [${value}] is distinct from lag([${value}]) over (${history}))
  )`;
}
