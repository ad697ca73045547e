import { randomInt } from 'node:crypto';
import type { Sql } from 'postgres';
import { isDistributed } from '@/db/citus/distribute';
import type { Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';

const READ = ['apps', 'teams', 'usage', 'sdk_keys', 'signing_keys', 'links'];
const READ_ON_SHARDS = ['storage_states', 'event_ids', 'parts', 'push_tokens', 'activities'];

/** Does to the database what storing so many events does, and rolls it back. It throws what ingest would meet. */
export async function probeIngest(pool: Sql, events: number): Promise<void> {
  await inTransaction(
    pool,
    async (sql) => {
      await read(sql, READ);
      // On Citus the rows would go to one worker, whose trouble is no reason to turn all apps away.
      if (await isDistributed(sql)) {
        await sql`update apps set name = name where false`;
      } else {
        await read(sql, READ_ON_SHARDS);
        await write(sql, events);
      }
      await sql.rollback();
    },
    { lockSeconds: 2 },
  );
}

/** Postgres checks tables, locks and privileges also for a statement that touches no row. */
async function read(sql: Query, tables: string[]): Promise<void> {
  await sql.unsafe(tables.map((table) => `select * from ${table} where false`).join(';'));
}

async function write(sql: Query, events: number): Promise<void> {
  // No app has this id, and no other server waits for these keys.
  const appId = -randomInt(1, 2 ** 31);
  await sql`
    insert into event_ids (app_id, id) select ${appId}, gen_random_uuid() from generate_series(1, ${events})`;
  await sql`
    insert into event_queue (app_id, size, events) values (${appId}, ${events}, repeat(' ', 300 * ${events}::int))`;
  for (const table of ['push_tokens', 'activities']) {
    await sql`insert into ${sql(table)} select * from ${sql(table)} where false`;
    await sql`update ${sql(table)} set at = at where false`;
  }
}
