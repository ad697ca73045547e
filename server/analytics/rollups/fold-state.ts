import type { Query } from '@/db/connect';
import type { Range } from '@/server/platform/time/periods';
import type { Horizon } from './horizon';
import type { Cursor } from './scan-events';
import { LAYOUT } from './streams';

export interface Rebuild {
  timezone: string;
  layout: number;
  /** Null until the rebuild has begun. */
  cursor: Cursor;
  /** Set if only these days are made anew, and only in the streams that rest on no history. */
  days?: Range;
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
  horizon: Horizon | null;
  /** Set while raw events before the horizon are being dropped. */
  sweep: { cursor: Cursor } | null;
}

type AppSettings = Pick<FoldState, 'appTimezone' | 'retentionDays'>;
type StateRow = Omit<FoldState, keyof AppSettings>;

const COLUMNS: (keyof StateRow)[] = [
  'generation',
  'timezone',
  'layout',
  'rebuild',
  'erased',
  'horizon',
  'sweep',
];

/** Undefined if the app is gone. */
async function withSettings(sql: Query, appId: number, row: StateRow): Promise<FoldState | undefined> {
  const [settings] = await sql<AppSettings[]>`
    select timezone as "appTimezone", retention_days as "retentionDays" from apps where id = ${appId}`;
  return settings && { ...row, ...settings };
}

export async function readFoldState(sql: Query, appId: number): Promise<FoldState | undefined> {
  const [row] = await sql<StateRow[]>`select ${sql(COLUMNS)} from fold_states where app_id = ${appId}`;
  return row && withSettings(sql, appId, row);
}

/**
 * `deleted` means that the app is gone and its data is not yet, and `purged` that both are. The lock is a write, since
 * Citus lets a shard move from under a transaction that has only read it.
 */
export async function lockFoldState(
  sql: Query,
  appId: number,
): Promise<FoldState | 'busy' | 'deleted' | 'purged'> {
  const own = sql`select generation from fold_states where app_id = ${appId}`;
  const [row] = await sql<StateRow[]>`
    update fold_states set generation = generation
    where app_id = ${appId} and exists (${own} for update skip locked) returning ${sql(COLUMNS)}`;
  if (!row) return (await sql`${own}`).length > 0 ? 'busy' : 'purged';
  return (await withSettings(sql, appId, row)) ?? 'deleted';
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
  const state = await readFoldState(sql, appId);
  if (!state) return;
  const rebuild: Rebuild = { timezone: state.timezone, layout: state.layout, cursor: null };
  await sql`update fold_states set rebuild = ${JSON.stringify(rebuild)} where app_id = ${appId}`;
}
