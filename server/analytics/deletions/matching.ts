import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { App } from '@/server/model/app';
import { Zone } from '@/server/platform/time/zone';
import { configKeyOf } from '../reports/dimensions';
import { isBetween, isFromAudience, matchesFilters } from '../reports/filter-sql';
import type { Filter } from '../reports/selection';
import { isDeviceFacet } from '../rollups/streams';
import type { Deletion } from './deletion-input';

/** The condition on a row of `events`. One that an earlier deletion is about to remove is as good as gone. */
export function matchesDeletion(
  sql: Query,
  app: Pick<App, 'id' | 'timezone'>,
  { from, to, type, filters, debug }: Deletion,
): Fragment {
  const zone = Zone.named(app.timezone);
  // A snapshot has no labels of its own, so a deletion of snapshots looks inside their lists.
  const ofEntries = filters.filter(({ dimension }) => type === 'snapshot' && !isDeviceFacet(dimension));
  const ofEvent = filters.filter((filter) => !ofEntries.includes(filter));
  return sql`
    events.app_id = ${app.id} and ${isBetween(sql, zone.startOf(from), zone.startOf(to + 1))}
    and ${type ? sql`type = ${type}` : sql`true`} and ${isFromAudience(sql, app.id, debug)}
    and ${matchesFilters(sql, app.id, ofEvent)} and ${listsAnEntry(sql, app.id, ofEntries)}
    and events.id not in (
      select unnest(deleted_events) from fold_queue as q where q.app_id = ${app.id} and deleted_events is not null
    )`;
}

/** One widget or control must pass all the filters. */
function listsAnEntry(sql: Query, appId: number, filters: Filter[]): Fragment {
  if (filters.length === 0) return sql`true`;
  const conditions = filters.map(({ dimension, anyOf }) => {
    const key = configKeyOf(dimension);
    const label =
      key !== undefined
        ? sql`(entry ->> 'config')::jsonb ->> ${key}::text`
        : dimension === 'surface'
          ? sql`lists.surface`
          : sql`entry ->> ${dimension}::text`;
    return sql`coalesce(${label}, '') = any(${anyOf.map((value) => value ?? '')}::text[])`;
  });
  return sql`events.labels in (
    select number from label_sets as s
    where s.app_id = ${appId} and exists (
      select from (values ('widgets', 'widget'), ('controls', 'control')) as lists (name, surface),
        jsonb_array_elements(s.labels -> lists.name) as entry
      where ${sql`and`.join(conditions)}
    )
  )`;
}
