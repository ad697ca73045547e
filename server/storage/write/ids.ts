import { duck, type Sql } from '../duckdb/sql';
import { firstIdAt, IDS_KEPT_MS } from '../ids';
import type { Writer } from './writer';

const IDS_A_ROUND = 100_000;

/** Lets old ids leave `event_ids`, and says whether all have. The queue must be empty, so that their events are in parts. */
export async function evictIds({ session: { sql }, app, state, share }: Writer): Promise<boolean> {
  const [before, limit] = [Date.now() - IDS_KEPT_MS, Math.ceil(share * IDS_A_ROUND)];
  const { count } = await sql`
    delete from event_ids where app_id = ${app.id} and ctid = any(array(
      select ctid from event_ids
      where app_id = ${app.id} and id < ${firstIdAt(before)}::uuid and substr(id::text, 15, 1) = '7' limit ${limit}
    ))`;
  if (count > 0) state.idsBefore = Math.max(state.idsBefore, before);
  return count < limit;
}

/** Once an event is gone, its id can be sent again. */
export async function deleteIds({ session, app }: Writer, events: Sql): Promise<void> {
  for await (const rows of session.batches<{ id: string }>(duck`select id::varchar as id from ${events}`))
    await session.sql`delete from event_ids where app_id = ${app.id} and id = any(${rows.map(({ id }) => id)}::uuid[])`;
}
