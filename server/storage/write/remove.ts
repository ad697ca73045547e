// Erasures and deletions. Reads leave their rows out at once, and the parts are then written anew a few at a time.
import { erasePushesOfActivities, forgetActivities } from '@/server/push/forget-activities';
import { duck, isAmong, type Sql } from '../duckdb/sql';
import { type Part, scan, type Table } from '../tables';
import { deleteIds } from './ids';
import type { Writer } from './writer';

const ROWS_A_ROUND = 300_000;

/** Cleans the parts that have waited longest, and forgets the removals that no part can hold any more. */
export async function removeSome(writer: Writer): Promise<void> {
  const { session, state, app, share } = writer;
  const newest = Math.max(...state.removals.map(({ epoch }) => epoch));
  let rows = 0;
  for (const part of writer.parts.filter(({ epoch }) => epoch < newest).sort((a, b) => a.epoch - b.epoch)) {
    if (rows >= share * ROWS_A_ROUND) break;
    const removed = removedRows(writer, part.table, [part]);
    if ((await session.rows(duck`select 1 from ${removed} limit 1`)).length > 0) {
      if (part.table === 'events') await forgetEvents(writer, [part]);
      await writer.filter(part, duck`true`);
      rows += part.rows;
    } else {
      await session.sql`update parts set epoch = ${state.epoch} where app_id = ${app.id} and id = ${part.id}`;
      part.epoch = state.epoch;
      // Looking costs far less than writing.
      rows += part.rows / 20;
    }
  }
  state.removals = state.removals.filter(({ epoch }) =>
    writer.parts.some((part: Part) => part.epoch < epoch),
  );
}

function removedRows(writer: Writer, table: Table, parts: Part[]): Sql {
  return duck`(from ${scan(table, parts)} where ${writer.isRemoved(table)})`;
}

/** Takes what Postgres holds because of the removed events of these parts. It must precede their rewriting. */
export async function forgetEvents(writer: Writer, parts: Part[]): Promise<void> {
  const { session, state, app } = writer;
  if (state.removals.length === 0) return;
  const events = removedRows(writer, 'events', parts);
  await deleteIds(writer, events);
  const erased = state.removals.flatMap((removal) => ('devices' in removal ? removal.devices : []));
  const ofActivities = duck`
    select id::varchar as eventId, activityId, type = 'activity' as isState, ${isAmong(duck`device`, erased)} as isErased,
      (device, activityId) in (select (device, activityId) from ${writer.table('events', { types: ['activity'] })}) as hasOthers
    from ${events} where activityId is not null`;
  type Row = Record<'eventId' | 'activityId', string> & Record<'isState' | 'isErased' | 'hasOthers', boolean>;
  for await (const rows of session.batches<Row>(ofActivities)) {
    const activityIds = rows.flatMap(({ isErased, activityId }) => (isErased ? activityId : []));
    await erasePushesOfActivities(session.sql, app.id, activityIds);
    await forgetActivities(
      session.sql,
      app.id,
      rows.filter(({ isState, isErased }) => isState && !isErased),
    );
  }
}
