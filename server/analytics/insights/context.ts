import type { App } from '@/server/model/app';
import { DEVICE_LABELS } from '@/server/model/event';
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { BY_LABELS } from '@/server/storage/derive/order';
import { duck, names, type Sql, union } from '@/server/storage/duckdb/sql';
import { facts, installs } from '@/server/storage/facts';
import type { Snapshot } from '@/server/storage/snapshot';
import { scan } from '@/server/storage/tables';
import { withUsers } from '@/server/storage/users';
import type { InsightQuery } from './insight-query';
import { entries, withSegments } from './segments';

export interface InsightContext extends InsightQuery {
  app: App;
  snapshot: Snapshot;
  today: Day;
  /** The signatures that count as taps in this app. */
  counted: string[];
}

/** One kind, or else any widget. */
export function isSubject({ kind }: InsightContext): Sql {
  return kind === undefined ? duck`(surface = 'widget' and kind is not null)` : duck`kind = ${kind}`;
}

/** The `day` on which each owner first added the subject, up to the end of the range, and their `segment` then. */
export function firstAdds(context: InsightContext, owner: 'device' | 'user'): Sql {
  const adds = facts(context.snapshot, 'add', { from: 0, to: context.to }, duck`debug = ${context.debug}`);
  // Closed days of earlier releases name the device in a row that counts 0.
  const standing = duck`(
    select device, user, day, coalesce(time, position) as place, ${names(DEVICE_LABELS)}
    from ${union([duck`from ${adds}`, duck`from ${scan('closed', [])}`])} where ${isSubject(context)}
    group by all having sum(count) > 0 or max(count) = 0
  )`;
  return entries(withSegments(context, standing), owner, duck`day, place, ${BY_LABELS}`, [duck`day`]);
}

/** The spans in which devices held a list that passes, whether or not they were live, with these of its labels. */
export function holdings(
  { snapshot, debug }: InsightContext,
  passes: Sql,
  labels: readonly string[] = [],
): Sql {
  return duck`(
    select ${names(['device', 'user', 'day', 'until', ...labels])}, type = 'install' as is_live
    from ${installs(snapshot, duck`debug = ${debug}`, { withSilent: true })}
    where ${passes} group by all having sum(count) > 0
  )`;
}

/** The opens or the wanted goals of these days, each with its `user`. */
export function factsOfUsers(
  { snapshot, debug, goal }: InsightContext,
  type: 'open' | 'goal',
  range: Range,
): Sql {
  const isNamed = type === 'goal' && goal !== undefined ? duck`name = ${goal}` : true;
  return withUsers(snapshot, facts(snapshot, type, range, duck`debug = ${debug} and ${isNamed}`));
}
