// A queue outruns its statistics. The work for one push must not grow with the backlog meanwhile.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { migrate } from '@/db/migrate';
import { migrationsFolder } from '@/server/platform/paths';
import { emptyDatabase } from '@/test/support';
import { countReads } from '@/test/support/sql';
import { claimJobs, settleJobs } from './jobs';
import { PushQueue } from './push-queue';
import { ACTIVITY_PREFIX } from './tokens';

const APP = 7;
const [TARGETS, BACKLOG, JOBS] = [2000, 10_000, 50];

const addPushes = (sql, status: string, count: number) => sql`
  insert into pushes (app_id, id, target, device, debug, event, status, due_at, created_at)
  select ${APP}, gen_random_uuid(), ${ACTIVITY_PREFIX}::text || md5((n % ${TARGETS})::text), 1, false, 'update', ${status}, clock_timestamp(), clock_timestamp()
  from generate_series(1, ${count}::int) as n`;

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
  await sql`
    insert into push_tokens (app_id, target, device, kind, token, environment, at, event_id)
    values (${APP}, ${`${ACTIVITY_PREFIX}new`}, 'phone', 'Ride', 'ab', 'production', now(), gen_random_uuid())`;
  const pushes = new PushQueue(sql, () => undefined);
  const queue = () =>
    pushes.add(APP, { activityId: 'new' }, { event: 'update', state: {}, priority: 10 }, crypto.randomUUID());
  // Postgres keeps a plan from the sixth use on.
  for (let use = 0; use < 8; use++) await queue();
  await addPushes(sql, 'queued', BACKLOG);

  const atStart = await countReads(sql, 'pushes');
  await queue();
  const jobs = await claimJobs(sql, APP, JOBS);
  const afterClaim = await countReads(sql, 'pushes');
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
  expect((await countReads(sql, 'pushes')) - afterClaim).toBeLessThan(2 * BACKLOG);
});

test('a claim scans nothing for each job, when the statistics show only another app', async () => {
  const url = await emptyDatabase();
  await migrate(url, migrationsFolder);
  const { sql } = connect(url, 1);
  onTestFinished(() => sql.end());
  async function fill(appId: number, count: number) {
    await sql`
      insert into push_tokens (app_id, target, device, kind, token, environment, at, event_id)
      select ${appId}, md5(n::text), n, 'Ride', 'ab', 'production', now(), gen_random_uuid() from generate_series(1, ${count}::int) as n`;
    await sql`
      insert into pushes (app_id, id, target, debug, event, status, due_at, created_at)
      select app_id, gen_random_uuid(), target, false, 'update', 'queued', now(), clock_timestamp() from push_tokens where app_id = ${appId}`;
  }
  for (const table of ['pushes', 'push_tokens'])
    await sql`alter table ${sql(table)} set (autovacuum_enabled = false)`;
  await fill(APP + 1, 300);
  await sql`analyze pushes, push_tokens`;
  await fill(APP, BACKLOG);

  const before = [await countReads(sql, 'pushes'), await countReads(sql, 'push_tokens')];
  expect(await claimJobs(sql, APP, 500)).toMatchObject(Array(500).fill({ token: 'ab' }));
  // One scan for the whole claim may remain.
  expect((await countReads(sql, 'pushes')) - before[0]).toBeLessThan(2 * BACKLOG);
  expect((await countReads(sql, 'push_tokens')) - before[1]).toBeLessThan(2 * BACKLOG);
});
