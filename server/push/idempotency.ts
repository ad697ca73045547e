import type { Query } from '@/db/connect';
import type { Statement } from '@/db/pipeline';
import { readPushes, type StoredPush } from './push';

export interface Idempotency {
  key: string;
  /** Of the request, to tell a repeat from another use of the key. */
  hash: string;
}

export interface EarlierRequest extends Idempotency {
  pushes: StoredPush[];
}

/** By key. The pushes of a device that has been erased since are left out. */
export async function readEarlierRequests(
  sql: Query,
  appId: number,
  keys: string[],
): Promise<Map<string, EarlierRequest>> {
  if (keys.length === 0) return new Map();
  const requests = await sql<(Idempotency & { ids: string[] })[]>`
    select idempotency_key as key, request_hash as hash, json_build_array(id) as ids from pushes
    where app_id = ${appId} and idempotency_key is not null and idempotency_key = any(${keys}::text[])
    union all
    select idempotency_key, request_hash, array_to_json(push_ids) from reference_requests
    where app_id = ${appId} and idempotency_key = any(${keys}::text[])`;
  if (requests.length === 0) return new Map();
  const pushes = await readPushes(
    sql,
    appId,
    requests.flatMap(({ ids }) => ids),
  );
  const byId = new Map(pushes.map((push) => [push.id, push]));
  return new Map(
    requests.map(({ key, hash, ids }) => [
      key,
      { key, hash, pushes: ids.flatMap((id) => byId.get(id) ?? []) },
    ]),
  );
}

export function storeReferenceRequests(sql: Query, appId: number, requests: EarlierRequest[]): Statement[] {
  if (requests.length === 0) return [];
  const rows = requests.map(({ key, hash, pushes }) => ({ key, hash, ids: pushes.map(({ id }) => id) }));
  return [
    sql`
    insert into reference_requests (app_id, idempotency_key, request_hash, push_ids)
    select ${appId}, key, hash, ids from json_to_recordset(${JSON.stringify(rows)}::json) as sent (key text, hash text, ids uuid[])`,
  ];
}
