import {
  chmodSync,
  createReadStream,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '@/db/backup/back-up';
import { listTables } from '@/db/backup/catalogue';
import { restore } from '@/db/backup/restore';
import { recordedVersion } from '@/db/ledger';
import { applyMigrations, migrate } from '@/db/migrate';
import { tablesOf } from '@/db/namespace';
import { migrationsFolder } from '@/server/platform/paths';
import {
  at,
  day,
  emptyDatabase,
  goal,
  newApp,
  runCli,
  snapshot,
  startServer,
  tap,
  view,
  withSql,
} from './support';

const folder = mkdtempSync(join(tmpdir(), 'tessera-backup-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
const migrations = readMigrationFiles({ migrationsFolder });
const RELEASED = join(import.meta.dirname, 'compatibility/releases/0.1.0/database.gz');
const succeeded = { code: 0, stderr: '' };

test('a backup of a running server, by way of the embedded Postgres, gives the same reports', async () => {
  const first = await startServer();
  onTestFinished(() => first.stop());
  const app = await newApp({ server: first, timezone: 'Asia/Tokyo' });
  const { url } = await app.issueLink({ destination: 'myapp://a', kind: 'Café \\. 株' });
  for (let device = 0; device < 12; device++) {
    await app.send(`device-${device}`, [
      ...Array.from({ length: 300 }, (_, n) =>
        tap(at(1 + (n % 5)), n % 2 ? { url } : { kind: `K${device}` }),
      ),
      snapshot(at(3), { widgets: [{ kind: 'Stocks', family: 'systemSmall' }] }),
      goal(at(1), { value: 0.1 + device / 3 }),
      view(at(1)),
    ]);
  }
  const everything = async (client) => ({
    rows: (
      await client.report({ metrics: ['taps', 'installedDevices'], by: 'kind', from: day(7), to: day(0) })
    ).rows,
    events: await client.exportEvents(),
  });
  const before = await everything(app);
  expect(before.rows.length).toBeGreaterThan(12);
  expect(before.events).toHaveLength(12 * 303);

  const [one, two] = [join(folder, 'one.gz'), join(folder, 'two.gz')];
  const embedded = { TESSERA_DATA_DIR: mkdtempSync(join(tmpdir(), 'tessera-restored-')) };
  onTestFinished(() => rmSync(embedded.TESSERA_DATA_DIR, { recursive: true, force: true }));
  const own = { DATABASE_URL: await emptyDatabase() };
  expect(await runCli(['backup', one], first.env)).toMatchObject(succeeded);
  expect(statSync(one).mode & 0o777).toBe(0o600);
  expect(await runCli(['restore', one], embedded)).toMatchObject(succeeded);
  expect(await runCli(['backup', two], embedded)).toMatchObject(succeeded);
  expect(await runCli(['restore', two], own)).toMatchObject(succeeded);

  const second = await startServer(own);
  onTestFinished(() => second.stop());
  const restored = app.via(second);
  expect(await everything(restored)).toEqual(before);
  await restored.send('newcomer', [tap(at(0, '00:00:00'), { url })]);
  expect((await restored.exportEvents()).at(-1)).toMatchObject({ signature: 'valid' });

  const foreignKeys = (sql) => sql`select conname from pg_constraint where contype = 'f' order by 1`;
  expect(await withSql(own.DATABASE_URL, foreignKeys)).toEqual(await withSql(first.databaseUrl, foreignKeys));
}, 120_000);

describe('a backup of the first schema', () => {
  const file = join(folder, 'old.gz');
  const name = 'Tab\t, line\n\\.\nand \\N';
  let source;
  beforeAll(async () => {
    source = await emptyDatabase();
    await withSql(source, async (sql) => {
      await applyMigrations(sql, migrations.slice(0, 1));
      await sql`insert into teams (name) values (${name})`;
    });
    expect(await runCli(['backup', file], { DATABASE_URL: source })).toMatchObject(succeeded);
  });

  test('leaves its source unmigrated, and is migrated once restored', async () => {
    expect(await withSql(source, recordedVersion)).toBe(1);
    const DATABASE_URL = await emptyDatabase();
    expect(await runCli(['restore', file], { DATABASE_URL })).toMatchObject(succeeded);
    expect(await withSql(DATABASE_URL, recordedVersion)).toBe(migrations.length);
    expect(await withSql(DATABASE_URL, (sql) => sql`select name from teams`)).toEqual([{ name }]);
  });

  test('is neither overwritten nor restored over data', async () => {
    expect((await runCli(['backup', file], { DATABASE_URL: source })).stderr).toContain('exists already');
    expect((await runCli(['restore', file], { DATABASE_URL: source })).stderr).toContain('not empty');
  });

  const edited = (edit) => (bytes) => gzipSync(edit(gunzipSync(bytes).toString()));
  test.each([
    ['cut in half', (bytes) => bytes.subarray(0, bytes.length / 2), 'cut short'],
    ['without its checksum', (bytes) => bytes.subarray(0, -4), 'cut short'],
    ['without its last line', edited((text) => text.slice(0, -3)), 'cut short'],
    ['with a row that does not fit', edited((text) => text.replace('Tab', 'a\tb')), 'restore failed'],
    ['from a newer Tessera', edited((text) => text.replace('Version":1', 'Version":9999')), 'newer'],
    ['replaced by another file', () => 'hello', 'not made by'],
  ])('is refused %s, and leaves nothing behind', async (_, spoil, message) => {
    const spoilt = join(folder, 'spoilt.gz');
    writeFileSync(spoilt, spoil(readFileSync(file)));
    const DATABASE_URL = await emptyDatabase();
    expect(await runCli(['restore', spoilt], { DATABASE_URL })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect(await withSql(DATABASE_URL, listTables)).toHaveLength(0);
  });
});

describe("tables and columns that are not Tessera's", () => {
  const leftOut = (names) => ({ ...succeeded, stdout: expect.stringContaining(`not Tessera's: ${names}.`) });
  const teams = (url) => withSql(url, (sql) => sql`select name from teams`);

  test('stay out of a backup, and do not keep a restore out', async () => {
    const [source, target, file] = [await emptyDatabase(), await emptyDatabase(), join(folder, 'beside.gz')];
    await migrate(source, migrationsFolder);
    await withSql(source, (sql) =>
      sql.unsafe(`
        insert into teams (name) values (e'Zürich\\t東京');
        create table parts_copy as select * from parts;
        create table notes (id serial, team uuid references teams);
        insert into notes (team) select id from teams;
        alter table teams add column rank serial`),
    );
    await withSql(target, (sql) => sql`create table notes as select 'theirs' as body`);
    expect(await runCli(['backup', file], { DATABASE_URL: source })).toMatchObject(
      leftOut('notes, parts_copy'),
    );
    expect(await runCli(['restore', file], { DATABASE_URL: target })).toMatchObject(leftOut('teams.rank'));
    expect(await teams(target)).toEqual([{ name: 'Zürich\t東京' }]);
    expect(await withSql(target, (sql) => sql`select body from notes`)).toEqual([{ body: 'theirs' }]);
  });

  test('are passed over in a backup of release 0.1.0, which took them along', async () => {
    const [line, ...rest] = gunzipSync(readFileSync(RELEASED)).toString().split('\n');
    const header = JSON.parse(line);
    header.tables.unshift({ name: 'a_copy', columns: ['id', 'body'] });
    header.sequences.push({ name: 'a_copy_id_seq', value: '2' });
    const file = join(folder, 'foreign.gz');
    writeFileSync(file, gzipSync([JSON.stringify(header), '1\tone', '2\ttwo', '\\.', ...rest].join('\n')));

    const [DATABASE_URL, plain] = [await emptyDatabase(), await emptyDatabase()];
    expect(await runCli(['restore', file], { DATABASE_URL })).toMatchObject(leftOut('a_copy'));
    await restore(plain, migrationsFolder, createReadStream(RELEASED));
    expect(await teams(DATABASE_URL)).toEqual(await teams(plain));
  });

  test('are told from its own by reading the migrations, which must name every table', async () => {
    const url = await emptyDatabase();
    await migrate(url, migrationsFolder);
    expect(tablesOf(migrations)).toEqual((await withSql(url, listTables)).map(({ name }) => name).sort());
  });
});

test('restore --check needs no database, finds a row that does not fit, and leaves nothing behind', async () => {
  const TMPDIR = mkdtempSync(join(tmpdir(), 'tessera-check-'));
  onTestFinished(() => rmSync(TMPDIR, { recursive: true, force: true }));
  chmodSync(TMPDIR, 0o755);
  const env = { TMPDIR, TESSERA_DATA_DIR: join(TMPDIR, 'data') };
  const spoilt = join(folder, 'unfit.gz');
  writeFileSync(
    spoilt,
    gzipSync(
      gunzipSync(readFileSync(RELEASED))
        .toString()
        .replace(/\towner(?=[\t\n])/, '\tking'),
    ),
  );

  expect(await runCli(['restore', '--check', RELEASED], env)).toMatchObject({
    ...succeeded,
    stdout: expect.stringContaining('is whole'),
  });
  expect(await runCli(['restore', '--check', spoilt], env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The check failed'),
  });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test('a failed backup leaves no file', async () => {
  const { stderr } = await runCli(['backup', join(folder, 'none.gz')], {
    DATABASE_URL: await emptyDatabase(),
  });
  expect(stderr).toContain('holds nothing of Tessera');
  expect(readdirSync(folder).filter((name) => name.startsWith('none'))).toEqual([]);
});

describe('a table that no code knows', () => {
  const later = join(folder, 'migrations');
  let source;
  beforeAll(async () => {
    mkdirSync(join(later, 'meta'), { recursive: true });
    writeFileSync(
      join(later, 'meta/_journal.json'),
      JSON.stringify({ entries: [{ tag: 'notes', when: 1 }] }),
    );
    writeFileSync(
      join(later, 'notes.sql'),
      `create table notes (
        id int primary key generated always as identity, body text, size int generated always as (length(body)) stored
      );
      insert into notes (body) values ('seeded')`,
    );
    source = await emptyDatabase();
    await migrate(source, later);
    await withSql(source, async (sql) => {
      await sql`insert into notes (body) select md5(n::text) from generate_series(1, 50000) n`;
      await sql`insert into notes (body) values (repeat('é', 1000000))`;
    });
  });

  test('comes back with its long rows, computed column and sequence', async () => {
    const [file, target] = [join(folder, 'notes.gz'), await emptyDatabase()];
    await backUp(source, later, createWriteStream(file));
    await restore(target, later, createReadStream(file));
    const digest = (sql) =>
      sql`select md5(string_agg(notes::text, '' order by id)), nextval('notes_id_seq') from notes`;
    expect(await withSql(target, digest)).toEqual(await withSql(source, digest));
  });

  test('fails the backup when the disk fills up', async () => {
    let room = 100_000;
    const disk = new Writable({
      write: (chunk, _, done) => done((room -= chunk.length) < 0 ? new Error('No space left') : null),
    });
    await expect(backUp(source, later, disk)).rejects.toThrow('No space left');
  });
});
