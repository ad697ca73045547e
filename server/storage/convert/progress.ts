import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import type { Writer } from '../write/writer';
import type { Grain } from './segments';

/** How far a conversion has come. It is stored with each round's parts, so a new process goes on from there. */
export interface Conversion {
  step?: 'devices' | 'events' | 'closed' | 'lists' | 'check' | 'delete';
  /** Where the step goes on. */
  after?: { number?: number; time?: number; id?: string; day?: number };
  done: number;
  total: number;
  /** Later than every epoch of the old release. */
  epoch?: number;
}

export function conversionOf({ state }: Writer): Conversion {
  return required(state.conversion, 'a conversion');
}

export interface OldState {
  generation: number;
  layout: number;
  /** What the numbers of the closed days' grains mean. */
  grains: Grain[] | null;
}

export async function readOldState(sql: Query, appId: number): Promise<OldState> {
  const [state] = await sql<OldState[]>`
    select generation, layout, closed_grains as grains from old_fold_states where app_id = ${appId}`;
  return required(state, 'the old state');
}

/** Their rows stayed, without an id, for events that were still under way. */
export async function readErased(sql: Query, appId: number): Promise<Set<number>> {
  const rows = await sql<{ number: number }[]>`
    select number from old_devices where app_id = ${appId} and external_id is null`;
  return new Set(rows.map(({ number }) => number));
}
