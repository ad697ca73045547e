import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { recordedVersion } from '@/db/ledger';
import { migrate } from '@/db/migrate';
import { checkRequirements } from '@/db/requirements';
import { tuneUrl } from '@/db/session';
import { migrationsFolder } from '@/server/platform/paths';
import { SOON } from './faults/load';
import { emptyDatabase, freePort, withSql } from './support';
import { DATABASE_PREFIX } from './support/cluster';
import {
  alterRole,
  AWKWARD_DEFAULTS,
  databaseWithRole,
  expectToWork,
  failedStart,
  HARMFUL_DEFAULTS,
  run,
  scratchFolder,
  succeed,
} from './support/databases';
import { spawnCli } from './support/processes';
import { withName } from './support/sql';

const migrations = readMigrationFiles({ migrationsFolder });
const migrated = (url) => migrate(url, migrationsFolder);
const withQuery = (url, query) => `${url}${url.includes('?') ? '&' : '?'}${query}`;

const DRIZZLE_LEDGER = `
  create schema drizzle;
  create table drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint);`;
const foreignRows = (count) =>
  `insert into drizzle.__drizzle_migrations (hash, created_at) select 'theirs', n from generate_series(1, ${count}) n;`;

/** As release 0.1.0 leaves it. */
async function releasedDatabase(given?: string) {
  const url = given ?? (await emptyDatabase());
  const scripts = migrations
    .slice(0, 10)
    .map(
      ({ sql, hash, folderMillis }) =>
        `${sql.join('')}; insert into drizzle.__drizzle_migrations (hash, created_at) values ('${hash}', ${folderMillis});`,
    );
  await run(url, DRIZZLE_LEDGER + scripts.join(''));
  return url;
}

test('Tessera works whatever the defaults of its role and URL, in a schema of its own beside tables with its names', async () => {
  const setUp = `
    create table users (theirs int); create table parts (theirs int); create type role as enum ('theirs');
    ${DRIZZLE_LEDGER} ${foreignRows(40)}
    create schema "Our ""Stats" authorization $role;
    alter role $role set search_path = "Our ""Stats", public;
    ${alterRole({ ...AWKWARD_DEFAULTS, ...HARMFUL_DEFAULTS, idle_session_timeout: '2s' })}`;
  const [source, target] = [await databaseWithRole(setUp), await databaseWithRole(setUp)];
  const query = 'DateStyle=German&client_encoding=SJIS&options=-c%20array_nulls%3Doff';
  await expectToWork(withQuery(source.url, query), target.url);
  expect(
    await source.admin(`select tablename from pg_tables where schemaname = 'public' order by 1`),
  ).toEqual([{ tablename: 'parts' }, { tablename: 'users' }]);
});

test('a direct connection keeps prepared statements, and commits no less durably than asked', async () => {
  for (const [asked, given] of [
    ['off', 'on'],
    ['remote_apply', 'remote_apply'],
  ]) {
    const { sql } = connect(
      await tuneUrl(withQuery(inject('postgresUrl'), `synchronous_commit=${asked}`)),
      1,
    );
    onTestFinished(() => sql.end());
    const [session] = await sql`
      select current_setting('synchronous_commit') as level, count(*) > 0 as prepared from pg_prepared_statements`;
    expect(session).toEqual({ level: given, prepared: true });
  }
});

describe('a database that cannot work is refused with the cause', () => {
  const open = 'grant create on schema public to $role;';
  test.each([
    ['no schema', 'alter role $role set search_path = analytics', /No schema in search_path \(analytics\)/],
    [
      'no right to create',
      'revoke create on schema public from public',
      /no permission to create tables in the schema public/,
    ],
    [
      'tables with our names',
      `${open} create table users (); create table apps ()`,
      /names that Tessera needs: apps, users\./,
    ],
    [
      'a type with our name',
      `${open} create type role as enum ()`,
      /type "role" already exists.*schema of its own/,
    ],
    [
      'read-only',
      `${open} alter role $role set default_transaction_read_only = on`,
      /default_transaction_read_only/,
    ],
  ])('%s', async (_, script, message) => {
    const { url, admin } = await databaseWithRole(script);
    await expect(migrated(url)).rejects.toThrow(message);
    expect(await admin(`select from pg_tables where tableowner = '$role'`)).toHaveLength(0);
  });

  test('another encoding, whose data a backup still gets out', async () => {
    const name = `${DATABASE_PREFIX}latin`;
    await run(
      inject('postgresUrl'),
      `create database ${name} encoding 'LATIN1' locale 'C' template template0`,
    );
    const DATABASE_URL = withName(inject('postgresUrl'), name);
    await releasedDatabase(DATABASE_URL);
    await run(DATABASE_URL, `insert into teams (name) values ('Zürich')`);
    expect(await failedStart({ DATABASE_URL })).toMatch(/encoding LATIN1, and Tessera needs UTF8/);

    const [file, target] = [join(scratchFolder(), 'latin.gz'), await emptyDatabase()];
    await succeed(['backup', file], { DATABASE_URL });
    await succeed(['restore', file], { DATABASE_URL: target });
    expect(await run(target, 'select name from teams')).toEqual([{ name: 'Zürich' }]);
  });

  test('an old Postgres', () => {
    const facts = { encoding: 'UTF8', isStandby: false, isReadOnly: false };
    expect(() => checkRequirements({ ...facts, major: 12 })).toThrow(/or later, and this is version 12/);
  });
});

test('a search path that changes under an installation neither hides it nor starts a second', async () => {
  const { url, admin } = await databaseWithRole(
    'grant create on schema public to $role; create schema other authorization $role',
  );
  const ledgers = () => admin(`select schemaname from pg_tables where tablename = 'tessera_migrations'`);
  await migrated(url);
  await admin('alter role $role set search_path = other');
  await expect(migrated(url)).rejects.toThrow(/tables are in the schema public, which search_path \(other\)/);
  await admin('alter role $role set search_path = other, public');
  await migrated(url);
  expect(await ledgers()).toHaveLength(1);
  await admin('create table other.users ()');
  await expect(migrated(url)).rejects.toThrow(/other\.users would be taken for Tessera's own/);

  await admin('drop table other.users');
  await migrated(withQuery(url, 'search_path=other'));
  expect(await ledgers()).toHaveLength(2);
});

describe("Drizzle's ledger", () => {
  const rowsOf = (url) =>
    run(url, 'select hash, created_at::int from drizzle.__drizzle_migrations order by id');

  test.each([3, 40])("with %i rows of another app's is neither read nor written", async (count) => {
    const url = await emptyDatabase();
    await run(url, DRIZZLE_LEDGER + foreignRows(count));
    await migrated(url);
    expect(await withSql(url, recordedVersion)).toBe(migrations.length);
    expect(await rowsOf(url)).toHaveLength(count);
  });

  test.each([0, 3])('of release 0.1.0 is taken over, beside %i rows of another app', async (count) => {
    const url = await releasedDatabase();
    await run(url, foreignRows(count));
    await Promise.all([migrated(url), migrated(url)]);
    expect(await withSql(url, recordedVersion)).toBe(migrations.length);

    const rows = await rowsOf(url);
    // The release stops being ready past 10 rows. Drizzle goes by the latest, which must be its own app's.
    expect(rows).toHaveLength(11 + count);
    expect(rows.filter((row) => row.created_at > 0).map(({ hash }) => hash)).toEqual(
      Array(count).fill('theirs'),
    );
  });
});

test.each([
  [['start'], 'SIGTERM', 0],
  [['rebuild', '--app', '1'], 'SIGINT', 130],
])('%j says what its migration waits for, and stops on %s', async (command, signal, code) => {
  const DATABASE_URL = await releasedDatabase();
  await withSql(DATABASE_URL, (pool) =>
    pool.begin(async (sql) => {
      const [{ pid }] = await sql`select pg_backend_pid() as pid from (select count(*) from users) as locked`;
      const { child, printed, exited } = spawnCli(command, { DATABASE_URL, PORT: String(await freePort()) });
      onTestFinished(() => void child.kill('SIGKILL'));
      await expect
        .poll(() => printed.stderr, SOON)
        .toContain(`a lock on users, held by Postgres process ${pid}`);
      child.kill(signal);
      expect(await exited).toBe(code);
      // A request for the lock that stayed in its queue would hold up every reader.
      const queued = () =>
        sql`select from pg_locks where not granted and ${pid} = any(pg_blocking_pids(pid))`;
      await expect.poll(queued, SOON).toHaveLength(0);
    }),
  );
  expect(
    await run(DATABASE_URL, `select from pg_tables where tablename = 'tessera_migrations'`),
  ).toHaveLength(0);
});

test('a start that fails late leaves no embedded Postgres running', async () => {
  const TESSERA_DATA_DIR = scratchFolder();
  // No code of Tessera's can catch this one.
  const crash = `const write = process.stdout.write.bind(process.stdout);
    process.stdout.write = (text) => { setImmediate(() => { throw new Error('Late'); }); return write(text); };`;
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(crash)}`;
  const { printed, exited } = spawnCli(['start'], {
    TESSERA_DATA_DIR,
    NODE_OPTIONS,
    PORT: String(await freePort()),
  });
  expect([await exited, printed.stdout]).toEqual([1, expect.stringContaining('is running')]);
  await expect.poll(() => existsSync(join(TESSERA_DATA_DIR, 'postgres/postmaster.pid')), SOON).toBe(false);
});
