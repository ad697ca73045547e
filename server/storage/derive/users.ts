// Who used each device on each day, and each user's traits. The first span of each begins in 1970, so that a first
// `identify` also holds for the days before it.
import { duck, type Sql, union } from '../duckdb/sql';
import { spansOfValue } from './spans';

/** A day is the last user's who identified on it. A sign-out takes effect on the next day. */
export function deviceUserFacts(identifies: Sql): Sql {
  const settings = duck`(
    select device, debug, day, arg_max_null(user, precedence) as user
    from ${union([
      duck`select device, debug, 0 as day, arg_min_null(user, sequence) as user, 0 as precedence from identifies group by device, debug`,
      duck`select device, debug, day + 1 as day, arg_max_null(user, sequence) as user, 1 as precedence from identifies group by all`,
      duck`select device, debug, day, arg_max(user, sequence) as user, 2 as precedence from identifies where user is not null group by all`,
    ])}
    group by all
  )`;
  return duck`(
    with identifies as materialized (select device, debug, user, day, sequence from ${identifies} where device is not null)
    select 'device_user' as type, *, 1 as count from ${spansOfValue(settings, [duck`device`], duck`user`)}
  )`;
}

/** A fact's `name` is the trait's key, and `trait` is its value, or null after a removal. */
export function traitFacts(identifies: Sql): Sql {
  const settings = union([
    duck`select user, debug, name, 0 as day, arg_min_null(trait, sequence) as trait from sent group by user, debug, name`,
    duck`select user, debug, name, day, arg_max_null(trait, sequence) as trait from sent group by all`,
  ]);
  return duck`(
    with sent as materialized (
      select user, debug, day, sequence, unnest(json_keys(traits)) as name, unnest(json_extract_string(traits, '$.*')) as trait
      from ${identifies} where traits is not null
    )
    select 'trait' as type, *, 1 as count from ${spansOfValue(settings, [duck`user`, duck`name`], duck`trait`)}
  )`;
}
