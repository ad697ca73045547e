import { expect, onTestFinished, test } from 'vitest';
import { connect, isDatabaseAway } from '@/db/connect';
import { migrate } from '@/db/migrate';
import { tuneUrl } from '@/db/session';
import { inTransaction } from '@/db/transaction';
import { Readiness } from '@/server/boot/readiness';
import { noteFault } from '@/server/platform/database-faults';
import { migrationsFolder } from '@/server/platform/paths';
import { Load, serverFor, times } from '../faults/load';
import { emptyDatabase, newApp, withSql } from '../support';
import {
  alterRole,
  AWKWARD_DEFAULTS,
  databaseWithRole,
  expectToWork,
  failedStart,
  HARMFUL_DEFAULTS,
  run,
} from '../support/databases';
import { pgbouncerBefore } from './pgbouncer';

const OWN_SCHEMA = 'create schema stats authorization $role; alter role $role set search_path = stats;';

async function pooled(defaults: object, poolSize?: number) {
  return pgbouncerBefore((await databaseWithRole(OWN_SCHEMA + alterRole(defaults))).url, poolSize);
}

test.each([1, 3])('everything works through a pool of %i, with awkward defaults', async (size) => {
  await expectToWork(await pooled(AWKWARD_DEFAULTS, size), await pooled(AWKWARD_DEFAULTS, size));
});

test('two servers under load fail no request and lose nothing', async () => {
  const databaseUrl = await emptyDatabase();
  const DATABASE_URL = await pgbouncerBefore(databaseUrl);
  const servers = await Promise.all([serverFor({ DATABASE_URL }), serverFor({ DATABASE_URL })]);
  const load = new Load(
    await Promise.all(servers.map(({ url }) => newApp({ server: { url, databaseUrl } }))),
  );
  await load.progress(500);
  await load.expectNothingLost();
  for (const server of servers) expect(server.output()).not.toContain('"level":');
});

test("a commit of events is durable, and free of the role's time limits", async () => {
  const url = await pooled({ synchronous_commit: 'off', statement_timeout: '5s' });
  const { sql: pool } = connect(await tuneUrl(url), 1);
  onTestFinished(() => pool.end());
  const settings = (sql) =>
    sql`select current_setting('synchronous_commit'), current_setting('statement_timeout')`.values();
  expect(await inTransaction(pool, settings)).toEqual([['on', '0']]);
  // Nothing stays on the connection, for the pooler's next client to meet.
  expect(await settings(pool)).toEqual([['off', '5s']]);
});

test('defaults that cannot be overridden are named, with a cure that works', async () => {
  const { url, admin } = await databaseWithRole(OWN_SCHEMA + alterRole(HARMFUL_DEFAULTS));
  const line = await failedStart({ DATABASE_URL: await pgbouncerBefore(url) });
  for (const [name, value] of Object.entries(HARMFUL_DEFAULTS)) expect(line).toContain(`${name} = ${value}`);

  await admin(line.slice(line.indexOf('ALTER ROLE')).replaceAll('CURRENT_USER', '$role'));
  const server = await serverFor({ DATABASE_URL: await pgbouncerBefore(url) });
  expect((await fetch(`${server.url}/api/ready`)).status).toBe(200);
});

test('a parameter of the URL that the pooler refuses is named', async () => {
  const DATABASE_URL = `${await pooled({})}&search_path=stats`;
  expect(await failedStart({ DATABASE_URL })).toMatch(/parameter: search_path.*ALTER ROLE/);
});

test('queries that run out of time are given up, and the pooler survives them', async () => {
  const { sql } = connect(await tuneUrl(await pooled({}, 20)), 10, 1);
  onTestFinished(() => sql.end());
  const slow = (query) => query`select pg_sleep(${60})`;
  await Promise.all(
    times(10, (n) => expect(n % 2 ? slow(sql) : sql.begin(slow)).rejects.toSatisfy(isDatabaseAway)),
  );
  expect(await sql`select`).toHaveLength(1);
});

test('a pooler that came after the start, and so loses prepared statements, fails readiness', async () => {
  const url = await pooled({});
  await migrate(await tuneUrl(url), migrationsFolder);
  const connection = connect(url, 1);
  onTestFinished(() => connection.sql.end());
  const readiness = new Readiness(connection.sql, async () => true);
  // Two clients at once make the pooler open a second connection.
  await withSql(url, (sql) => sql.begin(() => run(url, 'select')));
  for (let request = 0; request < 4; request++)
    await connection.sql.begin((sql) => sql`select from apps where id = ${request}`).catch(noteFault);
  expect(await readiness.check()).toMatchObject({ cause: 'lost_statements' });
});
