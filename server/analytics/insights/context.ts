import type { Day } from '@/server/platform/time/days';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import { facts, installs } from '@/server/storage/facts';
import type { Snapshot } from '@/server/storage/snapshot';
import type { InsightQuery } from './insight-query';

export interface InsightContext extends InsightQuery {
  snapshot: Snapshot;
  today: Day;
  /** The signatures that count as taps in this app. */
  counted: string[];
}

/** One kind, or else any widget. */
export function isSubject({ kind }: InsightContext): Sql {
  return kind === undefined ? duck`(surface = 'widget' and kind is not null)` : duck`kind = ${kind}`;
}

/** The `day` on which each `device` first added the subject, up to the end of the range. */
export function firstAdds(context: InsightContext): Sql {
  const adds = facts(context.snapshot, 'add', { from: 0, to: context.to }, duck`debug = ${context.debug}`);
  // Closed days of earlier releases name the device in a row that counts 0.
  return duck`(
    select device, min(day) as day
    from (select device, day from ${adds} where device is not null and ${isSubject(context)} group by all having sum(count) > 0 or max(count) = 0)
    group by device
  )`;
}

/** The spans in which devices held a list that passes, whether or not they were live. */
export function holdings({ snapshot, debug }: InsightContext, passes: Sql): Sql {
  return duck`(
    select device, day, until, type = 'install' as is_live from ${installs(snapshot, duck`debug = ${debug}`, { withSilent: true })}
    where ${passes} group by all having sum(count) > 0
  )`;
}
