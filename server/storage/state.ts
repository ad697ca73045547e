import type { Query } from '@/db/connect';
import type { Match } from './conditions';
import type { Horizon } from './horizon';
import type { Part } from './tables';

/** An erasure or a deletion that some parts may still hold. Reads leave its rows out meanwhile. */
type Removal = { epoch: number } & ({ devices: number[]; users: number[] } | { match: Match });

/** An app's row of `storage_states`. */
export interface State {
  /** The zone that days are counted in. It trails the app's own until a rebuild is done. */
  timezone: string;
  /** Rises with each flush and each removal, and is never behind the clock's milliseconds then. */
  epoch: number;
  /** Reports see the events up to this epoch, so that all their numbers are of one age. */
  derivedEpoch: number;
  /** How many events are newer. */
  underived: number;
  /** Whether everything is to be derived anew. */
  rebuild: boolean;
  /** How many numbers have been given to devices and users, and how many of those to real ones. */
  devices: number;
  realDevices: number;
  horizon: Horizon | null;
  /** Version 7 ids from before this time may be only in the parts. */
  idsBefore: number;
  removals: Removal[];
  /** When retention and old ids are next looked at, and small parts merged. */
  tidyAt: number;
  /** Set while the data of an earlier release is being converted. */
  conversion: { done: number; total: number } | null;
}

/** All that Postgres holds of an app at one moment, without the parts' bytes. */
export interface Stored {
  state: State;
  parts: Part[];
  /** Events and erasures in the queue. */
  queued: number;
}

/** One statement, and so one snapshot of the database. Undefined once a deleted app's data is gone. */
export async function readStored(sql: Query, appId: number): Promise<Stored | undefined> {
  const [stored] = await sql<Stored[]>`
    select
      json_build_object(
        'timezone', timezone, 'epoch', epoch, 'derivedEpoch', derived_epoch, 'underived', underived, 'rebuild', rebuild,
        'devices', devices, 'realDevices', real_devices, 'horizon', horizon, 'idsBefore', ids_before,
        'removals', removals, 'tidyAt', tidy_at, 'conversion', conversion
      ) as state,
      (select coalesce(sum(size), 0)::float8 from event_queue where app_id = ${appId}) as queued,
      (
        select coalesce(json_agg(json_build_object(
          'appId', app_id, 'id', id, 'table', table_name, 'type', type, 'rows', rows, 'columns', columns, 'retractions', retractions,
          'bytes', bytes, 'weight', weight, 'first', first, 'last', last, 'epoch', parts.epoch
        ) order by first), '[]')
        from parts where app_id = ${appId}
      ) as parts
    from storage_states where app_id = ${appId}`;
  return stored;
}

export async function saveState(sql: Query, appId: number, state: State): Promise<void> {
  const json = (value: object | null): string | null => value && JSON.stringify(value);
  await sql`
    update storage_states
    set timezone = ${state.timezone}, epoch = ${state.epoch}, derived_epoch = ${state.derivedEpoch},
      underived = ${state.underived}, rebuild = ${state.rebuild}, devices = ${state.devices},
      real_devices = ${state.realDevices}, horizon = ${json(state.horizon)}, ids_before = ${state.idsBefore},
      removals = ${json(state.removals)}, tidy_at = ${state.tidyAt}, conversion = ${json(state.conversion)},
      changed_at = now()
    where app_id = ${appId}`;
}

export function nextEpoch({ epoch }: Pick<State, 'epoch'>): number {
  return Math.max(epoch + 1, Date.now());
}

export async function requestRebuild(sql: Query, appId: number): Promise<void> {
  await sql`update storage_states set rebuild = true, changed_at = now() where app_id = ${appId}`;
}

/** Applies at once. It fails, and says so, if a day has closed since the events were counted. */
export async function addDeletion(
  sql: Query,
  appId: number,
  match: Match,
  horizon: Horizon | null,
): Promise<boolean> {
  const [state] = await sql<Pick<State, 'epoch' | 'removals' | 'horizon'>[]>`
    update storage_states set changed_at = now() where app_id = ${appId} returning epoch::float8, removals, horizon`;
  if (!state || state.horizon?.at !== horizon?.at) return false;
  const epoch = nextEpoch(state);
  await sql`
    update storage_states
    set epoch = ${epoch}, removals = ${JSON.stringify([...state.removals, { epoch, match }])}, rebuild = true
    where app_id = ${appId}`;
  return true;
}

/** Has a worker look at the app's settings and retention soon. */
export async function noteChange(sql: Query, appId: number): Promise<void> {
  await sql`insert into event_queue (app_id, size) values (${appId}, 0)`;
}
