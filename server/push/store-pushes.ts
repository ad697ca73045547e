import type { Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inPipeline, type Statement } from '@/db/pipeline';
import type { Refusal } from '@/server/platform/refusal';
import { readApnsKeys } from './apns-key';
import { readEarlierRequests, storeReferenceRequests } from './idempotency';
import { FRESH_PLANS, lockQueue } from './jobs';
import type { StoredPush } from './push';
import { type NewPush, PushGroup, type PushRequest } from './push-group';
import { TOKEN_WAIT_MINUTES } from './reactions';
import { findRecipients } from './recipients';

/** Keeps each statement well within its time limit. */
const ROWS_A_STATEMENT = 10_000;

/** Commits one app's requests together, and returns the pushes of each, or why it has none. */
export async function storePushes(
  pool: Sql,
  appId: number,
  requests: PushRequest[],
): Promise<(StoredPush[] | Refusal)[]> {
  let results: (StoredPush[] | Refusal)[] = [];
  await inPipeline(
    pool,
    async ({ sql, send }) => {
      const [, keys] = await send([lockQueue(sql, appId), readApnsKeys(sql, appId)]);
      const group = new PushGroup(
        keys,
        await readEarlierRequests(
          sql,
          appId,
          requests.flatMap(({ idempotency }) => idempotency?.key ?? []),
        ),
        await findRecipients(
          sql,
          appId,
          requests.map(({ to }) => to),
        ),
      );
      results = requests.map((request) => group.add(request));

      const { pushes } = group;
      const statements = pushes.length > 0 ? [supersedeUnsent(sql, appId, pushes)] : [];
      for (let first = 0; first < pushes.length; first += ROWS_A_STATEMENT) {
        if (first > 0) await send(statements.splice(0));
        statements.push(insertPushes(sql, appId, pushes.slice(first, first + ROWS_A_STATEMENT)));
      }
      return [...statements, ...storeReferenceRequests(sql, appId, group.referenceRequests)];
    },
    FRESH_PLANS,
  );
  return results;
}

/** One that is locked is just being claimed, and so is as good as sent. */
function supersedeUnsent(sql: Query, appId: number, pushes: NewPush[]): Statement {
  const targets = new Set(pushes.map(({ recipient }) => recipient.target));
  return sql`
    update pushes set status = 'superseded', reason = null, payload = null, finished_at = now()
    where app_id = ${appId} and ctid = any(array(
      select ctid from pushes
      where app_id = ${appId} and target = any(${[...targets]}::text[]) and status = 'queued' and event = 'update' and not sending
      for update skip locked
    ))`;
}

function insertPushes(sql: Query, appId: number, pushes: NewPush[]): Statement {
  // A payload travels once, however many pushes share it.
  const payloads = [...new Set(pushes.map(({ request }) => request.payload))];
  const rows = pushes.map(({ id, request, recipient, superseded }) => {
    const { target, device, debug, kind, environment } = recipient;
    const { to, event, priority, payload, idempotency } = request;
    return {
      ...{ id, target, device, debug, kind, event, priority },
      stage: superseded ? 'superseded' : environment ? 'due' : 'waiting',
      payload: superseded ? undefined : payloads.indexOf(payload) + 1,
      reference: request.reference ?? recipient.reference,
      ...('reference' in to ? undefined : idempotency),
    };
  });
  return sql`
    insert into pushes (
      app_id, id, target, device, debug, kind, event, priority, payload, reference, idempotency_key, request_hash,
      status, reason, due_at, waits_until, finished_at, created_at
    )
    select ${appId}, id, target, device, debug, kind, event, priority, (${payloads}::text[])[payload], reference, key, hash,
      case stage when 'superseded' then 'superseded' else 'queued' end,
      case stage when 'waiting' then 'AwaitingToken' end,
      case stage when 'due' then now() end,
      case stage when 'waiting' then now() + ${TOKEN_WAIT_MINUTES} * interval '1 minute' end,
      case stage when 'superseded' then now() end,
      clock_timestamp()
    from json_to_recordset(${JSON.stringify(rows)}::json) as sent (
      id uuid, target text, device text, debug bool, kind text, event text, priority smallint, payload int,
      reference text, key text, hash text, stage text
    )`;
}
