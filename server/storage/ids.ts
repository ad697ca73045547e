// Duplicates are found by their id in `event_ids`. An id costs five times its event there, so old ones of version 7,
// which begin with their time, leave the table. The rare late event with such an id is looked for in the parts.
import { DAY } from '@/server/platform/time/days';
import type { Session } from './duckdb/session';
import { duck } from './duckdb/sql';
import { scan } from './tables';

export const IDS_KEPT_MS = 7 * DAY;

/** Sorts before every version 7 id of this time or later. */
export function firstIdAt(time: number): string {
  const hex = time.toString(16).padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}-0000-0000-000000000000`;
}

/** Takes an id in lower case, and a bound from `firstIdAt`. */
export function isOlder(id: string, bound: string): boolean {
  return id[14] === '7' && id < bound;
}

/** Those of these ids whose events are stored. */
export async function findIds(session: Session, appId: number, ids: string[]): Promise<string[]> {
  const rows = await session.sql<
    { id: string }[]
  >`select id from event_ids where app_id = ${appId} and id = any(${ids}::uuid[])`;
  const listed = rows.map(({ id }) => id);
  const others = ids.filter((id) => id[14] === '7' && !listed.includes(id));
  return others.length > 0 ? [...listed, ...(await findInParts(session, appId, others))] : listed;
}

/** An id counts as stored until its part has been written anew, as it does in the table. */
export async function findInParts(session: Session, appId: number, ids: string[]): Promise<string[]> {
  const parts = await session.sql<{ appId: number; id: string; bytes: number }[]>`
    select app_id as "appId", id, bytes from parts
    where app_id = ${appId} and exists (select from unnest(${ids}::uuid[]) as sent where sent between first_id and last_id)`;
  if (parts.length === 0) return [];
  const rows = await session.rows<{ id: string }>(duck`
    select id::varchar as id from ${scan('events', [...parts])}
    where id in (select unnest(string_split(${ids.join()}, ','))::uuid)`);
  return rows.map(({ id }) => id);
}
