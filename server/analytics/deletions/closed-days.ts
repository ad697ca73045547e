// The facts of closed days are final, so a deletion that would change them is refused.
import { invalid } from '@/server/platform/refusal';
import { type Day, formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { type Match, matches } from '@/server/storage/conditions';
import { lists } from '@/server/storage/derive/installs';
import { duck, type Sql } from '@/server/storage/duckdb/sql';
import { earliestAccepted, firstRawDay, type Horizon } from '@/server/storage/horizon';
import type { Snapshot } from '@/server/storage/snapshot';

export async function checkClosedDays(snapshot: Snapshot, from: Day, match: Match): Promise<void> {
  const { horizon } = snapshot.state;
  if (!horizon) return;
  const firstOpen = firstRawDay(Zone.named(snapshot.app.timezone), horizon);
  const closed = `has closed the days before ${formatDay(firstOpen)}, and they cannot be corrected`;
  if (from < firstOpen) throw invalid('from', `from: retention ${closed}. Start on that day or later.`);
  const cause = await findChange(snapshot, horizon, matches(match));
  if (cause === undefined) return;
  throw invalid(
    'from',
    `from: one of these events ${cause}. Retention ${closed}. Start later, or narrow the deletion by type or filters.`,
  );
}

/** An activity is dated by its start, and an empty list depends on the minutes after it. */
async function findChange(snapshot: Snapshot, horizon: Horizon, isDeleted: Sql): Promise<string | undefined> {
  const { session } = snapshot;
  const begun = duck`(from ${snapshot.table('events')} where activityId is not null and state is distinct from 'pending')`;
  const isFirst = (condition: Sql): Sql =>
    duck`id = arg_min(id, (time, id)) filter (${condition}) over activity`;
  const [activity] = await session.rows<{ activityId: string }>(duck`
    select activityId from ${begun}
    semi join (from ${begun} where time < ${horizon.at}) using (device, activityId)
    window activity as (partition by device, activityId)
    qualify ${isDeleted} and (
      signature in ('valid', 'unsigned') or ${isFirst(duck`state is not null`)} or ${isFirst(duck`state in ('ended', 'dismissed')`)}
    )
    limit 1`);
  if (activity) return `belongs to the Live Activity "${activity.activityId}", which started in a closed day`;

  const snapshots = snapshot.table('events', { types: ['snapshot'], end: earliestAccepted(horizon) + 1 });
  const closedLists = (rows: Sql): Sql =>
    duck`(select count(*) from ${lists(rows)} where time < ${horizon.at})`;
  const { differs } = await session.row<{ differs: boolean }>(
    duck`select ${closedLists(snapshots)} <> ${closedLists(duck`(from ${snapshots} where (${isDeleted}) is not true)`)} as differs`,
  );
  return differs ? 'cancels an empty list in a closed day' : undefined;
}
