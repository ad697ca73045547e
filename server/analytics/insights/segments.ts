// A segment is the users, or the devices, with one value of an insight's `by`. Each stays in that of the day of entry.
import type { Label } from '@/server/model/labels/filter';
import { groupBy } from '@/server/platform/group-by';
import { invalid } from '@/server/platform/refusal';
import { labelOf, passes } from '@/server/storage/conditions';
import { duck, name, type Sql } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import { withUsers } from '@/server/storage/users';
import type { InsightQuery } from './insight-query';

const MAX_SEGMENTS = 500;

type Segmenting = Pick<InsightQuery, 'by' | 'filters'> & { snapshot: Snapshot };

/** With `by`, it also has a field of that name. */
export type Segmented<Row> = Row & Partial<Record<string, unknown>>;

export const dimensionsOf = ({ by, filters }: Segmenting): string[] => [
  ...(by ? [by] : []),
  ...filters.map(({ dimension }) => dimension),
];

/** Gives rows their `user` and `segment`, and says in `is_wanted` whether they pass the filters. */
export function withSegments(context: Segmenting, rows: Sql, options?: { areSpans: boolean }): Sql {
  const { snapshot, by, filters } = context;
  return duck`(
    select *, ${by ? labelOf(by) : null}::varchar as segment, (${passes(filters)}) is true as is_wanted
    from ${withUsers(snapshot, rows, dimensionsOf(context), options)}
  )`;
}

/** The `segment` and these columns of each owner's first row, if that one is wanted. */
export function entries(segmented: Sql, owner: 'device' | 'user', order: Sql, columns: Sql[]): Sql {
  return duck`(
    from (
      select ${name(owner)}, unnest(arg_min(struct_pack(segment, is_wanted, ${columns}), (${order}, segment, is_wanted)))
      from ${segmented} where ${name(owner)} is not null group by ${name(owner)}
    )
    where is_wanted
  )`;
}

/** Call it before the work that grows with their number. */
export async function limitSegments({ snapshot, by }: Segmenting, rows: Sql): Promise<void> {
  if (!by) return;
  const { count } = await snapshot.session.row<{ count: number }>(
    duck`select count(distinct segment) as count from ${rows}`,
  );
  if (count > MAX_SEGMENTS)
    throw invalid(
      'by',
      `by: ${by} has ${count} values here, and an insight takes at most ${MAX_SEGMENTS}; filter by it instead`,
    );
}

/** A row for each segment, the largest first. Without `by` there is always one. */
export function bySegment<Found extends { segment: Label }, Row>(
  { by }: Pick<Segmenting, 'by'>,
  found: Found[],
  sizeOf: (own: Found) => number,
  toRow: (own: Found[]) => Row,
): Segmented<Row>[] {
  if (!by) return [toRow(found) as Segmented<Row>];
  return [...groupBy(found, ({ segment }) => segment)]
    .map(([segment, own]) => ({ segment, own, size: own.reduce((sum, each) => sum + sizeOf(each), 0) }))
    .sort(
      (a, b) =>
        b.size - a.size || (b.segment === null || (a.segment !== null && a.segment < b.segment) ? -1 : 1),
    )
    .map(({ segment, own }) => ({ [by]: segment, ...toRow(own) }));
}
