import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import { instant } from '@/server/model/event';
import { isDeviceFacet } from '../rollups/streams';
import { configKeyOf } from './dimensions';
import type { Filter } from './selection';

/**
 * Conditions on a row of `events`. `is true` keeps a subquery from becoming a join, which Postgres would plan as a loop
 * over both sides for an app that its statistics do not know yet.
 */
export function matchesFilters(sql: Query, appId: number, filters: Filter[]): Fragment {
  const conditions = filters.map(({ dimension, anyOf }) => {
    if (dimension === 'destination')
      return sql`coalesce(events.destination, '') = any(${anyOf.map((value) => value ?? '')}::text[])`;
    const key = configKeyOf(dimension);
    const label =
      key === undefined
        ? sql`s.labels ->> ${dimension}::text`
        : sql`(s.labels ->> 'config')::jsonb ->> ${key}::text`;
    const column = sql`events.${sql(isDeviceFacet(dimension) ? 'device_labels' : 'labels')}`;
    const values = sql`${anyOf.filter((value) => value !== null)}::text[]`;
    const sets = sql`select from label_sets as s where s.app_id = ${appId} and s.number = ${column}`;
    const has = sql`exists (${sets} and ${label} = any(${values})) is true`;
    // Written as a negation, so that it also holds for an event whose labels were lost.
    const hasOrLacks = sql`exists (${sets} and ${label} is not null and ${label} <> all(${values})) is false`;
    if (dimension !== 'signature' || !anyOf.some((value) => value === null || value === 'unsigned'))
      return anyOf.includes(null) ? hasOrLacks : has;
    const lacksAsWanted = sql`case when type = 'tap' then ${anyOf.includes('unsigned')}::bool else ${anyOf.includes(null)}::bool end`;
    return sql`${hasOrLacks} and (${lacksAsWanted} or ${has})`;
  });
  return sql`${sql`and`.join([sql`true`, ...conditions])}`;
}

export function isBetween(sql: Query, start: number, end: number): Fragment {
  return sql`at >= ${instant(sql, start)} and at < ${instant(sql, end)}`;
}

/** Real devices or debug ones, and never an erased one. */
export function isFromAudience(sql: Query, appId: number, debug: boolean): Fragment {
  const unusual = sql`select from devices as d where d.app_id = ${appId} and d.number = events.device`;
  return debug
    ? sql`exists (${unusual} and d.debug and d.external_id is not null) is true`
    : sql`exists (${unusual} and (d.debug or d.external_id is null)) is false`;
}
