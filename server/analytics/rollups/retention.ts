// Moves an app's horizon up to its retention, and drops the raw events and histories behind it.
import type { Query } from '@/db/connect';
import { instant, type StoredEvent } from '@/server/model/event';
import type { LabelSets } from '@/server/model/read-label-sets';
import { noteClosedGrains } from './closed-days';
import { groupIntoHistories } from './fold-events';
import type { FoldState } from './fold-state';
import { dropCredits, tapsStillNeeded } from './goal-credits';
import { type HistoryEntry, SNAPSHOTS } from './history';
import { type History, loadHistories, saveHistories } from './history-store';
import { type Horizon, horizonFor } from './horizon';
import { BOOT_GRACE, LIST_NAMES } from './install-facts';
import { readOutlines } from './outlines';
import { scanEvents } from './scan-events';

const EVENTS_A_SWEEP = 5000;

/**
 * Does one bounded batch, updates `state`, and says whether there was anything to do.
 * Call it with the queue drained, so that nothing is dropped before it has been counted.
 */
export async function expireSome(sql: Query, appId: number, state: FoldState): Promise<boolean> {
  const due = await horizonDue(sql, appId, state);
  if (due) {
    state.horizon = { ...state.horizon, ...due };
    state.sweep = { cursor: null };
    await noteClosedGrains(sql, appId);
  }
  if (!state.horizon || !state.sweep) return false;

  const { at } = state.horizon;
  const { events, next } = await scanEvents(
    sql,
    appId,
    { after: state.sweep.cursor, end: at },
    EVENTS_A_SWEEP,
  );
  const histories = groupIntoHistories(events);
  const [lists, activities] = [
    histories.filter(({ subject }) => subject === SNAPSHOTS),
    histories.filter(({ subject }) => subject !== SNAPSHOTS),
  ];
  const kept = [
    ...(await trimLists(sql, appId, lists, at)),
    ...(await endActivities(sql, appId, activities, at)),
    ...(await tapsStillNeeded(sql, appId, events, at)),
  ];
  await dropEvents(sql, appId, events, kept);
  await dropCredits(sql, appId, events, at);

  state.sweep = next && { cursor: next };
  return true;
}

/** Days close only when there is something to drop, so a young app can still raise its retention and backfill. */
async function horizonDue(sql: Query, appId: number, state: FoldState): Promise<Horizon | undefined> {
  const { day, at } = horizonFor(state.timezone, state.retentionDays);
  const current = state.horizon ?? { day: 0, at: 0 };
  if (day <= current.day) return undefined;
  const [row] = await sql<{ due: boolean }[]>`
    select min(at) < ${instant(sql, at)} as due from events where app_id = ${appId} and at >= ${instant(sql, current.at)}`;
  if (!row?.due) return undefined;
  // A result needs raw events, so they stay for the seconds that it takes to keep it.
  const unkept = await sql`
    select from experiments where app_id = ${appId} and kept_at is null and started_at < ${instant(sql, at)} limit 1`;
  return unkept.length > 0 ? undefined : { day, at };
}

/** Cuts these devices' snapshot histories down to what later days rest on, and returns what is left before the horizon. */
async function trimLists(
  sql: Query,
  appId: number,
  keys: History[],
  horizon: number,
): Promise<HistoryEntry[]> {
  const isOld = ({ at }: HistoryEntry): boolean => at < horizon;
  const kept: HistoryEntry[][] = [];
  for await (const loaded of loadHistories(sql, appId, keys)) {
    const old = loaded.flatMap(({ stored }) => stored.filter(isOld).map(({ labels }) => labels));
    const labelsOf = await readOutlines(sql, appId, old);
    const trimmed = loaded.map((each) => ({ ...each, marks: neededLists(each.stored, horizon, labelsOf) }));
    await saveHistories(
      sql,
      appId,
      trimmed.filter(({ marks, stored }) => marks.length !== stored.length),
    );
    kept.push(trimmed.flatMap(({ marks }) => marks.filter(isOld)));
  }
  return kept.flat();
}

/** Of each list, the last one and the last filled one, which tells a removal from a boot; then all that follow. */
function neededLists(marks: HistoryEntry[], horizon: number, labelsOf: LabelSets): HistoryEntry[] {
  const settled = marks.filter(({ at }) => at < horizon - BOOT_GRACE);
  const needed = LIST_NAMES.flatMap((name) => [
    settled.findLast(({ labels }) => labelsOf(labels)[name]),
    settled.findLast(({ labels }) => labelsOf(labels)[name]?.length),
  ]);
  return marks.filter((mark, index) => index >= settled.length || needed.includes(mark));
}

/**
 * Deletes the histories of the activities that lie wholly before the horizon, and returns the events of
 * the others. Without its start, such an activity would count a second time.
 */
async function endActivities(
  sql: Query,
  appId: number,
  activities: History[],
  horizon: number,
): Promise<HistoryEntry[]> {
  if (activities.length === 0) return [];
  const devices = activities.map(({ device }) => device);
  const open = await sql<{ position: number }[]>`
    with asked as (
      select device, subject, position::int, exists (
        select from events as e
        where e.app_id = ${appId} and e.device = a.device and e.activity_id = a.subject and e.at >= ${instant(sql, horizon)}
        offset 0 -- Keeps this a look-up by device, where a hash would read every later event.
      ) as is_open
      from unnest(${devices}::int[], ${activities.map(({ subject }) => subject)}::text[])
        with ordinality as a (device, subject, position)
    ), ended as (
      delete from histories where app_id = ${appId} and (device, subject) in (select device, subject from asked where not is_open)
    )
    select position from asked where is_open`;
  return open.flatMap(({ position }) => activities[position - 1]?.marks ?? []);
}

async function dropEvents(
  sql: Query,
  appId: number,
  events: StoredEvent[],
  kept: HistoryEntry[],
): Promise<void> {
  const spared = new Set(kept.map(({ id }) => id));
  const ids = events.map(({ id }) => id).filter((id) => !spared.has(id));
  await sql`delete from events where app_id = ${appId} and id = any(${ids}::uuid[])`;
}
