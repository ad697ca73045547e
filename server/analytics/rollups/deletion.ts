// A device cannot be subtracted from a union, so a deletion has the rollups that it touches made anew.
import type { Query } from '@/db/connect';
import { HOUR } from '@/server/platform/time/days';
import { forgetActivities } from '@/server/push/forget-activities';
import { type FoldState, type Rebuild, rebuildDue } from './fold-state';
import { MAX_WINDOW_HOURS } from './goal-credits';
import { openDayIn } from './horizon';

interface Deleted {
  first: number | null;
  last: number | null;
  inHistories: boolean | null;
  activityIds: string[] | null;
}

/** Deletes these events, and returns the rebuild that is due afterwards. One that was under way starts over. */
export async function deleteBatch(
  sql: Query,
  appId: number,
  state: FoldState,
  ids: string[],
): Promise<Rebuild | null> {
  const due = rebuildDue(state);
  const [deleted] = await sql<Deleted[]>`
    with deleted as (delete from events where app_id = ${appId} and id = any(${ids}::uuid[]) returning at, type, activity_id)
    select round(date_part('epoch', min(at)) * 1000) as first, round(date_part('epoch', max(at)) * 1000) as last,
      bool_or(type = 'snapshot' or activity_id is not null) as "inHistories",
      json_agg(distinct activity_id) filter (where type = 'activity') as "activityIds"
    from deleted`;
  if (deleted?.first == null || deleted.last === null) return due;
  if (deleted.activityIds) await forgetActivities(sql, appId, deleted.activityIds, ids);

  const { timezone, layout } = due ?? state;
  const whole: Rebuild = { timezone, layout, cursor: null };
  const dayOf = openDayIn(timezone, state.horizon);
  // Goals that come later may have been credited to a deleted tap.
  const [from, to] = [dayOf(deleted.first), dayOf(deleted.last + MAX_WINDOW_HOURS * HOUR)];
  if (deleted.inHistories || (due && !due.days) || from === undefined || to === undefined) return whole;
  const earlier = due?.days ?? { from, to };
  return { ...whole, days: { from: Math.min(from, earlier.from), to: Math.max(to, earlier.to) } };
}
