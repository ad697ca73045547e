// Rows get their user and traits when they are read, since a late `identify` changes both for days long past.
import { traitKeyOf } from '@/server/model/labels/filter';
import { labelOf } from './conditions';
import { inOrder } from './derive/order';
import { duck, isAmong, name, type Sql } from './duckdb/sql';
import type { Snapshot } from './snapshot';

/**
 * Sets `user` in rows of a `device` and a `day`, and adds a column for each trait among the dimensions. Rows that are
 * spans are cut wherever one of these changes.
 */
export function withUsers(
  snapshot: Snapshot,
  rows: Sql,
  dimensions: string[] = [],
  { areSpans = false } = {},
): Sql {
  const overlaps = areSpans
    ? duck`span.day < own.until and own.day < span.until`
    : duck`span.day <= own.day and own.day < span.until`;
  const cut = areSpans
    ? [duck`greatest(own.day, span.day) as day, least(own.until, span.until) as until`]
    : [];

  let joined = snapshot.hasUsers
    ? duck`(
        select own.* replace (${[duck`coalesce(own.user, span.user, own.device) as user`, ...cut]}) from ${rows} as own
        left join ${spans(snapshot, 'device_user', duck`device, user`)} as span on span.device = own.device and ${overlaps}
      )`
    : duck`(select * replace (device as user) from ${rows})`;
  for (const dimension of new Set(dimensions)) {
    const key = traitKeyOf(dimension);
    if (key === undefined) continue;
    joined = duck`(
      select own.* ${areSpans ? duck`replace (${cut})` : duck``}, span.trait as ${labelOf(dimension)} from ${joined} as own
      left join ${spans(snapshot, 'trait', duck`user, trait`, duck`name = ${key}`)} as span on span.user = own.user and ${overlaps}
    )`;
  }
  return joined;
}

/** An id has one number as a real device or user, and another as a debug one. */
export async function numbersOf(
  snapshot: Snapshot,
  owner: 'device' | 'user',
  ids: string[],
): Promise<number[]> {
  if (ids.length === 0) return [];
  const rows = await snapshot.session.rows<{ number: number }>(
    duck`select ${name(owner)} as number from ${snapshot.table(`${owner}s`)} where ${name(`${owner}Id`)} in (${ids})`,
  );
  return rows.map(({ number }) => number);
}

/** Every device that ever identified as one of these users. A phone that ran a debug build too is two with one id. */
export async function devicesOfUsers(
  snapshot: Snapshot,
  users: number[],
): Promise<{ device: number; deviceId: string }[]> {
  if (users.length === 0) return [];
  return snapshot.session.rows(duck`
    select device, deviceId from ${snapshot.table('devices')}
    where deviceId in (
      select deviceId from ${snapshot.table('devices')}
      where device in (select device from ${inOrder(snapshot, 'identify')} where ${isAmong(duck`user`, users)})
    )`);
}

function spans(snapshot: Snapshot, type: string, columns: Sql, ...conditions: Sql[]): Sql {
  const bounds = { types: [type] };
  const isSettled = snapshot.partsOf('derived', bounds).every(({ retractions }) => retractions === 0);
  return duck`(
    select ${columns}, day, until from ${snapshot.table('derived', bounds, ...conditions)}
    ${isSettled ? duck`` : duck`group by all having sum(count) > 0`}
  )`;
}
