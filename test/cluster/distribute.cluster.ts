import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { afterAll, expect, test } from 'vitest';
import { backUp } from '@/db/backup/back-up';
import { SHARDED_TABLES } from '@/db/citus/distribute';
import { distribute, migrate } from '@/db/migrate';
import { migrationsFolder } from '@/server/platform/paths';
import { Load, serverFor } from '../faults/load';
import { at, emptyDatabase, freshDatabase, newApp, runCli, view, withSql } from '../support';

const folder = mkdtempSync(join(tmpdir(), 'tessera-cluster-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function expectSharded(url: string) {
  const groups = await withSql(
    url,
    (sql) => sql`
      select array_agg(logicalrelid::text) as tables, sum(pg_relation_size(logicalrelid))::int as "leftBehind"
      from pg_dist_partition where column_to_column_name(logicalrelid, partkey) = 'app_id' group by colocationid`,
  );
  expect(groups.map((group) => ({ ...group, tables: group.tables.sort() }))).toEqual([
    { tables: [...SHARDED_TABLES].sort(), leftBehind: 0 },
  ]);
}

test('a database in use is sharded, backed up and restored onto shards, with nothing lost', async () => {
  const server = await serverFor({ DATABASE_URL: await emptyDatabase() });
  const app = await newApp({ server });
  const load = new Load([app]);
  await load.progress();
  expect((await runCli(['distribute'], server.env)).stdout).toContain('Sharded by app: push_tokens, ');
  expect((await runCli(['distribute'], server.env)).stdout).toContain('already');
  await expectSharded(server.databaseUrl);

  await load.progress(200);
  const [file, beforeBackup] = [join(folder, 'sharded.gz'), [...load.acknowledged]];
  expect(await runCli(['backup', file], server.env)).toMatchObject({ code: 0 });
  await load.expectNothingLost();

  const DATABASE_URL = await emptyDatabase();
  expect(await runCli(['restore', '--distribute', file], { DATABASE_URL })).toMatchObject({ code: 0 });
  await expectSharded(DATABASE_URL);
  const restored = app.via(await serverFor({ DATABASE_URL }));
  const events = await restored.exportEvents();
  const ids = new Set(events.map(({ id }) => id));
  expect(beforeBackup.filter((id) => !ids.has(id))).toEqual([]);
  // These agree only if the queue, the parts and the state were copied as of one moment.
  const taps = events.filter(({ type }) => type === 'tap').length;
  expect((await restored.report({ metrics: 'taps' })).totals).toEqual({ taps });
});

test('a backup is given up if a shard moves meanwhile', async () => {
  const url = await freshDatabase();
  const move = () =>
    withSql(
      url,
      (sql) => sql`
        select citus_drain_node(nodename, nodeport, shard_transfer_mode => 'block_writes')
        from (select * from pg_dist_node where groupid <> 0 limit 1) as first`,
    );
  const file = new Writable({
    write: (_chunk, _encoding, done) => done(),
    final: (done) => void move().then(() => done(), done),
  });
  await expect(backUp(url, migrationsFolder, file)).rejects.toThrow('Shards moved');
});

test('a later migration reaches the shards, and a table that it brings is sharded', async () => {
  const later = join(folder, 'migrations');
  cpSync(migrationsFolder, later, { recursive: true });
  const journal = JSON.parse(readFileSync(join(later, 'meta/_journal.json'), 'utf8'));
  journal.entries.push({ tag: 'later', when: Date.now() });
  writeFileSync(join(later, 'meta/_journal.json'), JSON.stringify(journal));
  const statements = [
    'alter table parts add column note text',
    'create index on parts (app_id, note)',
    'alter table apps add column note text',
    'drop table reference_requests',
    'create table reference_requests (app_id int primary key)',
  ];
  writeFileSync(join(later, 'later.sql'), statements.join(';--> statement-breakpoint\n'));

  const url = await freshDatabase();
  await migrate(url, later);
  await expectSharded(url);
  expect(await withSql(url, (sql) => sql`select note from parts`)).toHaveLength(0);
});

test('the shards of release 0.1.0 are migrated to take events, which a backup then restores', async () => {
  const released = join(folder, 'released');
  cpSync(migrationsFolder, released, { recursive: true });
  const journal = JSON.parse(readFileSync(join(released, 'meta/_journal.json'), 'utf8'));
  const entries = journal.entries.slice(0, 10);
  writeFileSync(join(released, 'meta/_journal.json'), JSON.stringify({ ...journal, entries }));
  const url = await emptyDatabase();
  await distribute(url, released);

  const server = await serverFor({ DATABASE_URL: url });
  await expectSharded(url);
  const app = await newApp({ server });
  await app.send('pixel', [view(at(1), { seconds: 0.1 }), view(at(1), { seconds: 0.2 })]);
  for (const source of ['auto', 'raw'])
    expect((await app.report({ metrics: 'viewSeconds', source })).totals).toEqual({ viewSeconds: 0.3 });

  const [file, DATABASE_URL] = [join(folder, 'views.gz'), await emptyDatabase()];
  expect(await runCli(['backup', file], server.env)).toMatchObject({ code: 0 });
  expect(await runCli(['restore', '--distribute', file], { DATABASE_URL })).toMatchObject({ code: 0 });
  const restored = await app.via(await serverFor({ DATABASE_URL })).exportEvents();
  expect(restored.map(({ type }) => type)).toEqual(['view', 'view']);
});

test('distribute names the step that is missing', async () => {
  const DATABASE_URL = await emptyDatabase();
  const complaint = async () => (await runCli(['distribute'], { DATABASE_URL })).stderr;
  await withSql(
    DATABASE_URL,
    (sql) => sql`select citus_remove_node(nodename, nodeport) from pg_dist_node where groupid <> 0`,
  );
  await withSql(DATABASE_URL, (sql) => sql`update pg_dist_node set shouldhaveshards = false`);
  expect(await complaint()).toContain('citus_add_node()');
  await withSql(DATABASE_URL, (sql) => sql`drop extension citus cascade`);
  expect(await complaint()).toContain('CREATE EXTENSION citus');
});
