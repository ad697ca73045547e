import { createHash, randomUUID } from 'node:crypto';
import type { Sql } from 'postgres';
import * as z from 'zod';
import type { Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { UUID } from '@/server/model/ids';
import { Refusal } from '@/server/platform/refusal';
import { FRESH_PLANS } from './jobs';
import { payloadOf, type PushInput } from './payload';
import { remedyFor } from './reactions';
import { activityTarget, type Environment, startTarget } from './tokens';

export const pushSchema = z.object({
  id: z.string(),
  event: z.enum(['start', 'update', 'end']),
  status: z
    .enum(['queued', 'accepted', 'failed', 'superseded'])
    .describe('accepted is by APNs, which does not say whether the device got it.'),
  reason: z.string().nullable().describe('Why it failed, or why it waits for another try.'),
  remedy: z.string().nullable(),
  attempts: z.int(),
});

export type Push = z.output<typeof pushSchema>;

/** An activity, or the device on which to start one. */
export type Addressee = { activityId: string } | { deviceId: string; kind: string };

type Row = Omit<Push, 'remedy'>;

const view = ({ id, event, status, reason, attempts }: Row): Push => ({
  id,
  event,
  status,
  reason,
  remedy: reason && remedyFor(reason),
  attempts,
});
const conflict = (message: string): Refusal => new Refusal('conflict', message);

export async function readPush(sql: Query, appId: number, id: string): Promise<Push> {
  const [row] = UUID.test(id)
    ? await sql<
        Row[]
      >`select id, event, status, reason, attempts from pushes where app_id = ${appId} and id = ${id}`
    : [];
  if (!row) throw new Refusal('not_found', 'This app has no push with that id.');
  return view(row);
}

/** Resolves once the job is committed. */
export async function queuePush(
  { sql: pool, relay }: { sql: Sql; relay: { wake(appId: number): void } },
  appId: number,
  to: Addressee,
  input: PushInput,
  idempotencyKey?: string,
): Promise<Push> {
  const payload = payloadOf(input, Date.now());
  const requestHash = idempotencyKey
    ? createHash('sha256')
        .update(JSON.stringify([to, input]))
        .digest('base64url')
    : null;
  const push = await inTransaction(
    pool,
    async (sql) => {
      const target = await targetOf(sql, appId, to);
      // Pushes to one target take turns from here on.
      await sql`select from push_tokens where app_id = ${appId} and target = ${target} for update`;
      const earlier = idempotencyKey && (await sentBefore(sql, appId, idempotencyKey, requestHash));
      if (earlier) return earlier;

      const { device, debug, kind } = await checkTarget(sql, appId, target, to);
      const [row] = await sql<Row[]>`
      with replaced as (
        update pushes set status = 'superseded', reason = null, payload = null, finished_at = now()
        where app_id = ${appId} and target = ${target} and status = 'queued' and event = 'update' and not sending
      )
      insert into pushes (app_id, id, target, device, debug, kind, event, status, payload, priority, due_at, idempotency_key, request_hash, created_at)
      values (${appId}, ${randomUUID()}, ${target}, ${device}, ${debug}, ${kind}, ${input.event}, 'queued', ${payload}, ${input.priority}, now(),
        ${idempotencyKey ?? null}, ${requestHash}, clock_timestamp())
      on conflict do nothing
      returning id, event, status, reason, attempts`;
      if (!row) throw keyReused();
      return view(row);
    },
    FRESH_PLANS,
  );
  relay.wake(appId);
  return push;
}

async function targetOf(sql: Query, appId: number, to: Addressee): Promise<string> {
  if ('activityId' in to) return activityTarget(to.activityId);
  // An id that has been both a debug and a real device is the one that reported last.
  const [row] = await sql<{ device: number }[]>`
    select device from push_tokens join devices on devices.app_id = ${appId} and number = device
    where push_tokens.app_id = ${appId} and external_id = ${to.deviceId} and target like 'start %' and kind = ${to.kind} order by at desc limit 1`;
  return startTarget(row?.device ?? -1, to.kind);
}

const keyReused = (): Refusal =>
  conflict('This Idempotency-Key was used for another request. Give each push a key of its own.');

async function sentBefore(
  sql: Query,
  appId: number,
  key: string,
  hash: string | null,
): Promise<Push | undefined> {
  const [row] = await sql<(Row & { hash: string })[]>`
    select id, event, status, reason, attempts, request_hash as hash from pushes where app_id = ${appId} and idempotency_key = ${key}`;
  if (row && row.hash !== hash) throw keyReused();
  return row && view(row);
}

interface Target {
  device: number;
  debug: boolean;
  kind: string;
  environment: Environment;
  ended: boolean;
}

async function checkTarget(sql: Query, appId: number, target: string, to: Addressee): Promise<Target> {
  const [found] = await sql<Target[]>`
    select t.device, d.debug, t.kind, t.environment,
      exists (select from pushes where app_id = ${appId} and target = ${target} and event = 'end' and status in ('queued', 'accepted'))
      or exists (
        select from events as e join label_sets as s on s.app_id = ${appId} and s.number = e.labels
        where e.app_id = ${appId} and e.device = t.device and e.activity_id = ${'activityId' in to ? to.activityId : null} and s.labels ->> 'state' in ('ended', 'dismissed')
      ) as ended
    from push_tokens as t
    join devices as d on d.app_id = ${appId} and d.number = t.device and d.external_id is not null
    where t.app_id = ${appId} and t.target = ${target} and t.token is not null`;
  if (!found) {
    const subject =
      'activityId' in to
        ? 'This activity has no push token'
        : 'This device has no push-to-start token for that kind';
    throw conflict(`${subject}. The app has not reported one yet, or APNs has retired it.`);
  }
  const [key] = await sql<{ refusal: string | null }[]>`
    select refusals ->> ${found.environment}::text as refusal from apns_keys where app_id = ${appId}`;
  if (!key) throw conflict("This app has no APNs key. Enter one in the app's settings, or with PUT …/apns.");
  if (key.refusal) throw conflict(`APNs refused this app's key (${key.refusal}). ${remedyFor(key.refusal)}`);
  if (found.ended) throw conflict('This activity has ended, and takes no more pushes.');
  return found;
}
