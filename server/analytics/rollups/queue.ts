import type { Query } from '@/db/connect';
import { eventOfTuple, type EventTuple, instant, type StoredEvent } from '@/server/model/event';
import { monthOf } from '@/server/platform/time/days';
import { eventsThatFit } from './label-bytes';

export interface Taken {
  events: StoredEvent[];
  erasures: number[];
  /** The ids of events to delete. */
  deletions: string[];
  /** Whether nothing is left in the queue, as this transaction sees it. */
  drained: boolean;
}

interface Row {
  events: EventTuple[] | null;
  erasure: number | null;
  deletions: string[] | null;
  simulated: number;
  weight: number;
  queuedAt: number;
}

/** An erasure reads and takes back a whole device, so it weighs more than an event. */
const ERASURE_WEIGHT = 100;

/** Deletes the oldest work, up to about `limit` events or fewer large ones, and returns it. A rollback puts it back. */
export async function takeWork(sql: Query, appId: number, limit: number): Promise<Taken> {
  const weight = sql`case when erased_device is null then size else ${ERASURE_WEIGHT} end`;
  const rows = await sql<Row[]>`
    with oldest as (
      select created_at, id, sum(${weight}) over (order by created_at, id) - ${weight} as ahead
      from fold_queue where app_id = ${appId} order by created_at, id limit ${limit}
    )
    delete from fold_queue
    where app_id = ${appId} and (created_at, id) in (select created_at, id from oldest where ahead < ${limit})
    returning events, erased_device as erasure, deleted_events as deletions, simulated, ${weight} as weight,
      date_part('epoch', created_at - timestamptz 'epoch') * 1000 as "queuedAt"`;
  const tuples = rows.flatMap(({ events }) => events ?? []);
  const events = await eventsThatFit(sql, appId, tuples.map(eventOfTuple));
  const rest = tuples.slice(events.length);
  const allSimulated = rows.reduce((total, row) => total + row.simulated, 0);
  const simulated = Math.min(allSimulated, events.length);
  if (rest.length > 0) {
    // They keep their place in the queue, and their age for monitoring.
    const oldest = rows.reduce((least, { queuedAt }) => Math.min(least, queuedAt), Infinity);
    await sql`
      insert into fold_queue (app_id, created_at, size, simulated, events)
      values (${appId}, ${instant(sql, oldest)}, ${rest.length}, ${allSimulated - simulated}, ${JSON.stringify(rest)}::json)`;
  }
  if (events.length > 0) await noteUsage(sql, appId, events.length, simulated);
  return {
    events,
    erasures: rows.flatMap(({ erasure }) => erasure ?? []),
    deletions: rows.flatMap(({ deletions }) => deletions ?? []),
    drained: rest.length === 0 && rows.reduce((total, row) => total + row.weight, 0) < limit,
  };
}

/** Each stored event leaves the queue once, so this count is exact, and costs ingest nothing. */
async function noteUsage(sql: Query, appId: number, events: number, simulated: number): Promise<void> {
  await sql`
    insert into usage (app_id, month, team_id, events, simulated)
    select ${appId}, ${monthOf(Date.now())}, team_id, ${events}, ${simulated} from apps where id = ${appId}
    on conflict (app_id, month) do update
    set events = usage.events + excluded.events, simulated = usage.simulated + excluded.simulated`;
}

export async function countPending(sql: Query, appId: number): Promise<number> {
  const [row] = await sql<
    { pending: number | null }[]
  >`select sum(size)::float8 as pending from fold_queue where app_id = ${appId}`;
  return row?.pending ?? 0;
}
