// Filters and deletions, as conditions on the rows of a table.
import { type EventType, isDeviceLabel } from '@/server/model/event';
import { configKeyOf, type Filter, traitKeyOf } from '@/server/model/labels/filter';
import type { Span } from '@/server/platform/time/periods';
import { all, any, duck, name, type Sql } from './duckdb/sql';

const ENTRIES = '[{"kind": "varchar", "family": "varchar", "config": "varchar", "widgetId": "varchar"}]';

/** Which events a deletion takes. */
export interface Match extends Span {
  /** Later events are kept. */
  epoch: number;
  debug: boolean;
  type?: EventType;
  filters: Filter[];
}

/** A column, or for `config.KEY` that key's value. A trait's column is one that `withUsers` adds. */
export function labelOf(dimension: string, prefix = duck``): Sql {
  const trait = traitKeyOf(dimension);
  if (trait !== undefined) return name(`trait_${Buffer.from(trait).toString('hex')}`);
  const key = configKeyOf(dimension);
  if (key === undefined) return duck`${prefix}${name(dimension)}`;
  const pointer = `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
  return duck`json_extract_string(${prefix}config, ${pointer})`;
}

function isAnyOf(label: Sql, anyOf: readonly (string | null)[]): Sql {
  const values = anyOf.filter((value) => value !== null);
  return any([
    ...(values.length > 0 ? [duck`${label} in (${values})`] : []),
    ...(values.length < anyOf.length ? [duck`${label} is null`] : []),
  ]);
}

export function passes(filters: Filter[]): Sql {
  return all(filters.map(({ dimension, anyOf }) => isAnyOf(labelOf(dimension), anyOf)));
}

/** As `passes`, for raw events. They have no label that is only derived. */
export function eventPasses(filters: Filter[]): Sql {
  const isDerived = ({ dimension }: Filter): boolean => dimension === 'duration' || dimension === 'minute';
  const isPossible = filters.filter(isDerived).every(({ anyOf }) => anyOf.includes(null));
  return all([duck`${isPossible}`, passes(filters.filter((filter) => !isDerived(filter)))]);
}

export function isWithin({ start, end }: Span): Sql {
  return all([
    ...(start > -Infinity ? [duck`time >= ${start}`] : []),
    ...(end < Infinity ? [duck`time < ${end}`] : []),
  ]);
}

/** A snapshot's list, from JSON to a list of structs. */
export function entriesIn(list: Sql): Sql {
  return duck`from_json(${list}, ${ENTRIES})`;
}

export function matches({ epoch, debug, type, filters, ...span }: Match): Sql {
  // A snapshot has no labels of its own, so a deletion of snapshots looks inside their lists.
  const isOfEntries = ({ dimension }: Filter): boolean => type === 'snapshot' && !isDeviceLabel(dimension);
  const ofEntries = filters.filter(isOfEntries);
  return all([
    duck`epoch <= ${epoch} and debug = ${debug} and ${isWithin(span)}`,
    ...(type ? [duck`type = ${type}`] : []),
    passes(filters.filter((filter) => !isOfEntries(filter))),
    ...(ofEntries.length > 0
      ? [any([listsOne('widgets', 'widget', ofEntries), listsOne('controls', 'control', ofEntries)])]
      : []),
  ]);
}

/** Whether one entry of the list passes all the filters. */
function listsOne(list: string, surface: string, filters: Filter[]): Sql {
  const tests = filters.map(({ dimension, anyOf }) => {
    if (dimension === 'surface') return duck`${anyOf.includes(surface)}`;
    const isListed = /^(kind|family|config)(\.|$)/.test(dimension);
    return isListed ? isAnyOf(labelOf(dimension, duck`entry.`), anyOf) : duck`${anyOf.includes(null)}`;
  });
  return duck`len(list_filter(${entriesIn(name(list))}, lambda entry: ${all(tests)})) > 0`;
}
