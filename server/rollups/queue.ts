import type { Query } from '@/db/connect';
import { eventOfTuple, type EventTuple, type StoredEvent } from '../events/event';
import { monthOf } from '../time/days';

export interface Taken {
  events: StoredEvent[];
  erasures: number[];
  /** Whether nothing is left in the queue, as this transaction sees it. */
  drained: boolean;
}

/** An erasure reads and takes back a whole device, so it weighs more than an event. */
const ERASURE_WEIGHT = 100;

/** Deletes the oldest work, up to about `limit` events, and returns it. A rollback puts it back. */
export async function takeWork(sql: Query, appId: number, limit: number): Promise<Taken> {
  const weight = sql`case when erased_device is null then size else ${ERASURE_WEIGHT} end`;
  const rows = await sql<{ events: EventTuple[] | null; erasure: number | null; weight: number }[]>`
    with oldest as (
      select created_at, id, sum(${weight}) over (order by created_at, id) - ${weight} as ahead
      from fold_queue where app_id = ${appId} order by created_at, id limit ${limit}
    )
    delete from fold_queue
    where app_id = ${appId} and (created_at, id) in (select created_at, id from oldest where ahead < ${limit})
    returning events, erased_device as erasure, ${weight} as weight`;
  const taken = rows.flatMap(({ events }) => events?.map(eventOfTuple) ?? []);
  if (taken.length > 0) await noteUsage(sql, appId, taken.length);
  return {
    events: taken,
    erasures: rows.flatMap(({ erasure }) => erasure ?? []),
    drained: rows.reduce((total, row) => total + row.weight, 0) < limit,
  };
}

/** Each stored event leaves the queue once, so this count is exact, and costs ingest nothing. */
async function noteUsage(sql: Query, appId: number, events: number): Promise<void> {
  await sql`
    insert into usage (app_id, month, team_id, events)
    select ${appId}, ${monthOf(Date.now())}, team_id, ${events} from apps where id = ${appId}
    on conflict (app_id, month) do update set events = usage.events + excluded.events`;
}

export async function countPending(sql: Query, appId: number): Promise<number> {
  const [row] = await sql<
    { pending: number | null }[]
  >`select sum(size)::float8 as pending from fold_queue where app_id = ${appId}`;
  return row?.pending ?? 0;
}
