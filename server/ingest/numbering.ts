// Turns devices and label sets into the small numbers that event rows hold. No number is kept beyond its transaction:
// after a failover or a restore it may mean something else, and an erasure must give an id a new one at once.
import { createHash } from 'node:crypto';
import type { Query } from '@/db/connect';
import { Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';

/** Each of these holds a `T` for label sets, for real devices and for debug devices. */
export type ByTable<T> = Record<'labelSets' | 'realDevices' | 'debugDevices', T>;

interface Numbered {
  table: keyof ByTable<unknown>;
  key: string;
  number: number;
}

/** Takes label sets as JSON and devices by id, and adds those that are new. Call it in the transaction that uses them. */
export async function assignNumbers(
  sql: Query,
  appId: number,
  wanted: ByTable<Set<string>>,
): Promise<ByTable<Map<string, number>>> {
  const jsonOfHash = new Map([...wanted.labelSets].map((json) => [hashOf(json), json]));
  const numbers: ByTable<Map<string, number>> = {
    labelSets: new Map(),
    realDevices: new Map(),
    debugDevices: new Map(),
  };
  const missing: ByTable<Set<string>> = {
    labelSets: new Set(jsonOfHash.keys()),
    realDevices: new Set(wanted.realDevices),
    debugDevices: new Set(wanted.debugDevices),
  };
  const note = (rows: Numbered[]): void => {
    for (const { table, key, number } of rows) {
      if (missing[table].delete(key))
        numbers[table].set(table === 'labelSets' ? required(jsonOfHash.get(key), 'labels') : key, number);
    }
  };

  // What another commit adds meanwhile is found on the next pass.
  while (Object.values(missing).some(({ size }) => size > 0)) {
    note(await findNumbers(sql, appId, missing));
    note(await addLabelSets(sql, appId, [...missing.labelSets], jsonOfHash));
    note(await addDevices(sql, appId, [...missing.realDevices], false));
    note(await addDevices(sql, appId, [...missing.debugDevices], true));
  }
  return numbers;
}

function hashOf(json: string): string {
  return createHash('sha256').update(json).digest('hex').slice(0, 32);
}

async function findNumbers(sql: Query, appId: number, keys: ByTable<Set<string>>): Promise<Numbered[]> {
  const rows = await sql<(Numbered | { table: 'app' })[]>`
    select 'labelSets' as "table", replace(hash::text, '-', '') as key, number from label_sets
    where app_id = ${appId} and hash = any(${[...keys.labelSets]}::uuid[])
    union all
    select case when debug then 'debugDevices' else 'realDevices' end, external_id, number from devices
    where app_id = ${appId} and external_id = any(${[...keys.realDevices, ...keys.debugDevices]}::text[])
    union all
    select 'app', null, null from fold_states where app_id = ${appId}`;
  const found = rows.filter((row) => row.table !== 'app');
  // Its key is remembered for a moment, also when a restore has taken the app away.
  if (found.length === rows.length)
    throw new Refusal('unavailable', 'This app is no longer in the database.', { retryAfter: 5 });
  return found;
}

async function addLabelSets(
  sql: Query,
  appId: number,
  hashes: string[],
  jsonOfHash: Map<string, string>,
): Promise<Numbered[]> {
  if (hashes.length === 0) return [];
  const first = await takeNumbers(sql, appId, 'label_sets', hashes.sort().length);
  return sql<Numbered[]>`
    insert into label_sets (app_id, number, hash, labels)
    select ${appId}, ${first - 1} + position, hash, labels::jsonb
    from unnest(${hashes}::uuid[], ${hashes.map((hash) => jsonOfHash.get(hash) ?? '')}::text[]) with ordinality as new (hash, labels, position)
    on conflict do nothing
    returning 'labelSets' as "table", replace(hash::text, '-', '') as key, number`;
}

async function addDevices(sql: Query, appId: number, ids: string[], debug: boolean): Promise<Numbered[]> {
  if (ids.length === 0) return [];
  const first = await takeNumbers(sql, appId, 'devices', ids.sort().length);
  return sql<Numbered[]>`
    insert into devices (app_id, number, debug, external_id)
    select ${appId}, ${first - 1} + position, ${debug}, id from unnest(${ids}::text[]) with ordinality as new (id, position)
    on conflict do nothing
    returning case when debug then 'debugDevices' else 'realDevices' end as "table", external_id as key, number`;
}

/** Returns the first. A number that goes unused leaves a gap, and does no harm. */
async function takeNumbers(sql: Query, appId: number, name: string, count: number): Promise<number> {
  const [counter] = await sql<{ used: number }[]>`
    insert into counters (app_id, name, used) values (${appId}, ${name}, ${count})
    on conflict (app_id, name) do update set used = counters.used + excluded.used
    returning used`;
  return required(counter, 'a counter').used - count;
}
