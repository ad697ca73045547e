// Duplicates are found by their id in `event_ids`. An id costs five times its event there, so old ones of version 7,
// which begin with their time, leave the table. The rare late event with such an id is looked for in the parts.
import type { Query } from '@/db/connect';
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

/** Those of these ids that `event_ids` has, and the others that may have left it. */
export async function findListedIds(
  sql: Query,
  appId: number,
  ids: string[],
): Promise<{ listed: string[]; doubted: string[] }> {
  const [row] = await sql<{ listed: string[]; before: number }[]>`
    select ids_before::float8 as before,
      array(select id::text from event_ids where app_id = ${appId} and id = any(${ids}::uuid[])) as listed
    from storage_states where app_id = ${appId}`;
  const { listed = [], before = 0 } = row ?? {};
  return { listed, doubted: ids.filter((id) => isOlder(id, firstIdAt(before)) && !listed.includes(id)) };
}

/** Those of these ids whose events are stored. */
export async function findIds(session: Session, appId: number, ids: string[]): Promise<string[]> {
  const { listed, doubted } = await findListedIds(session.sql, appId, ids);
  return doubted.length > 0 ? [...listed, ...(await findInParts(session, appId, doubted))] : listed;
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
