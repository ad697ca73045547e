import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { Horizon } from './horizon';
import type { Cursor } from './scan-events';
import { LAYOUT } from './streams';

export interface Rebuild {
  timezone: string;
  layout: number;
  /** Null until the rebuild has begun. */
  cursor: Cursor;
}

export interface FoldState {
  generation: number;
  /** The zone that the rollups count days in. It trails `appTimezone` until a rebuild is done. */
  timezone: string;
  appTimezone: string;
  layout: number;
  rebuild: Rebuild | null;
  erased: Buffer | null;
  retentionDays: number;
  /** The app is gone, and its data is still to be deleted. */
  deleted: boolean;
  horizon: Horizon | null;
  /** Set while raw events before the horizon are being dropped. */
  sweep: { cursor: Cursor } | null;
}

function selectState(sql: Query, appId: number): Fragment {
  return sql`
    select generation, timezone, layout, rebuild, erased, horizon, sweep, not exists (select from apps where id = ${appId}) as deleted,
      (select timezone from apps where id = ${appId}) as "appTimezone",
      (select retention_days from apps where id = ${appId}) as "retentionDays"
    from fold_states where app_id = ${appId}`;
}

export async function readFoldState(sql: Query, appId: number): Promise<FoldState | undefined> {
  const [state] = await sql<FoldState[]>`${selectState(sql, appId)}`;
  return state;
}

/** Undefined if someone else is folding this app, or there is no such app. */
export async function lockFoldState(sql: Query, appId: number): Promise<FoldState | undefined> {
  const [state] = await sql<FoldState[]>`${selectState(sql, appId)} for update skip locked`;
  return state;
}

export async function saveFoldState(sql: Query, appId: number, state: FoldState): Promise<void> {
  await sql`
    update fold_states
    set generation = ${state.generation}, timezone = ${state.timezone}, layout = ${state.layout},
      rebuild = ${state.rebuild && JSON.stringify(state.rebuild)}, horizon = ${state.horizon && JSON.stringify(state.horizon)},
      sweep = ${state.sweep && JSON.stringify(state.sweep)}, folded_at = now()
    where app_id = ${appId}`;
}

/** The rebuild that is under way or called for, if any. A change of zone or layout starts it over. */
export function rebuildDue(state: FoldState): Rebuild | null {
  const { timezone, layout } = state.rebuild ?? state;
  if (timezone === state.appTimezone && layout === LAYOUT) return state.rebuild;
  return { timezone: state.appTimezone, layout: LAYOUT, cursor: null };
}

export async function requestRebuild(sql: Query, appId: number): Promise<void> {
  await sql`
    update fold_states set rebuild = json_build_object('timezone', timezone, 'layout', layout, 'cursor', null)
    where app_id = ${appId}`;
}
