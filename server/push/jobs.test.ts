// A queue outruns its statistics. The work for one push must not grow with the backlog meanwhile.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { migrate } from '@/db/migrate';
import { migrationsFolder } from '@/server/platform/paths';
import { emptyDatabase } from '@/test/support';
import { claimJobs, settleJobs } from './jobs';
import { PushQueue } from './push-queue';
import { ACTIVITY_PREFIX } from './tokens';

const APP = 7;
const [TARGETS, BACKLOG, JOBS] = [2000, 10_000, 50];

const addPushes = (sql, status: string, count: number) => sql`
  insert into pushes (app_id, id, target, device, debug, event, status, due_at, created_at)
  select ${APP}, gen_random_uuid(), ${ACTIVITY_PREFIX}::text || md5((n % ${TARGETS})::text), 1, false, 'update', ${status}, clock_timestamp(), clock_timestamp()
  from generate_series(1, ${count}::int) as n`;

/** Rows and index entries of `pushes` that this connection has read. */
async function countReads(sql): Promise<number> {
  await sql`select pg_stat_force_next_flush()`;
  const [{ reads }] = await sql`
    select (select seq_tup_read from pg_stat_user_tables where relname = 'pushes')::int
      + (select sum(idx_tup_read) from pg_stat_user_indexes where relname = 'pushes')::int as reads`;
  return reads;
}

test.each([
  ['nothing yet', 0, false],
  ['an empty table', 0, true],
  ['finished pushes only', TARGETS, true],
])('a backlog is not scanned for each push, when the statistics show %s', async (_, finished, analysed) => {
  const url = await emptyDatabase();
  await migrate(url, migrationsFolder);
  const { sql } = connect(url, 1);
  onTestFinished(() => sql.end());
  await sql`alter table pushes set (autovacuum_enabled = false)`;
  await addPushes(sql, 'accepted', finished);
  if (analysed) await sql`vacuum analyze pushes`;
  await sql`set session_replication_role = replica`; // Spares this test an app and a team.
  await sql`insert into apns_keys values (${APP}, '', '', '', '')`;
  await sql`insert into devices values (${APP}, 1, false, 'phone')`;
  await sql`
    insert into push_tokens values (${APP}, ${`${ACTIVITY_PREFIX}new`}, 1, 'Ride', 'ab', 'production', now(), gen_random_uuid())`;
  const pushes = new PushQueue(sql, () => undefined);
  const queue = () =>
    pushes.add(APP, { activityId: 'new' }, { event: 'update', state: {}, priority: 10 }, crypto.randomUUID());
  // Postgres keeps a plan from the sixth use on.
  for (let use = 0; use < 8; use++) await queue();
  await addPushes(sql, 'queued', BACKLOG);

  const atStart = await countReads(sql);
  await queue();
  const jobs = await claimJobs(sql, APP, JOBS);
  const afterClaim = await countReads(sql);
  expect(jobs).toHaveLength(JOBS);
  expect(afterClaim - atStart).toBeGreaterThanOrEqual(JOBS);
  expect(afterClaim - atStart).toBeLessThan(5 * JOBS);

  const answers = [
    { status: 200, reason: null },
    { status: 503, reason: 'ServiceUnavailable' },
  ];
  await settleJobs(
    sql,
    APP,
    jobs.map((job, index) => ({ job, answer: answers[index % 2] })),
  );
  // One scan for a whole batch can be the cheapest plan.
  expect((await countReads(sql)) - afterClaim).toBeLessThan(2 * BACKLOG);
});
