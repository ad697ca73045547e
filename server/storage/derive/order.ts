// The order of events, where a user's devices and a team's backend all add to one history.
import { DEVICE_LABELS } from '@/server/model/event';
import { duck, name, type Sql, union } from '../duckdb/sql';
import type { Snapshot } from '../snapshot';

/** Ties in time go by this. */
export const ID_AS_SENT = duck`coalesce(sentId, id::varchar)`;

/** Derived facts have no id, so their ties go by this. */
export const BY_LABELS = duck`concat_ws(' ', ${DEVICE_LABELS.map((label) => duck`coalesce(${name(label)}, '')`)})`;

/** Closed days keep the order of these. */
export const ORDERED_TYPES = ['identify', 'exposure'] as const;

/** All events of the type, of open and closed days, with their `day` and a `sequence` to order them by. */
export function inOrder(snapshot: Snapshot, type: (typeof ORDERED_TYPES)[number], upTo?: number): Sql {
  const day = snapshot.day();
  const sequence = (own: Sql, place: Sql, tie: Sql): Sql =>
    duck`struct_pack(day := ${own}, place := ${place}::bigint, tie := ${tie}) as sequence`;
  return union([
    duck`select *, ${day} as day, ${sequence(day, duck`time`, ID_AS_SENT)} from ${snapshot.table('events', { types: [type], upTo })}`,
    duck`select *, ${sequence(duck`day`, duck`position`, duck`''`)} from ${snapshot.table('closed', { types: [type] })}`,
  ]);
}
