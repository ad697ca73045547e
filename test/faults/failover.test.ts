// No cache may outlive the rows behind it. The server keeps running while its database goes back in time.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { Cluster } from '@/db/embedded/cluster';
import { openDataDir } from '@/server/platform/data-dir';
import {
  type AppClient,
  at,
  emptyDatabase,
  freshDatabase,
  newApp,
  open,
  runCli,
  snapshot,
  tap,
  withSql,
} from '../support';
import { clusterUrl } from '../support/cluster';
import { post, serverFor, SOON, times } from './load';

const taps = (count: number, kind: string) => times(count, () => tap(at(1), { kind }));

/** Sends as an SDK does: again after a 503. */
const deliver = (app: AppClient, device: string, events: object[]) =>
  expect.poll(async () => (await post(app, events, device)).status, SOON).toBe(200);

/** Taps by kind and device, which rollups, raw events and the export must agree on. */
async function expectTaps(app: AppClient, wanted: Record<string, string[]>) {
  const rows = Object.entries(wanted).map(([kind, devices]) => ({
    kind: kind || null,
    taps: devices.length,
    tapDevices: new Set(devices).size,
  }));
  for (const source of ['auto', 'raw']) {
    const ask = () => app.report({ metrics: 'taps,tapDevices', by: 'kind', source });
    await expect.poll(async () => (await ask()).rows, SOON).toEqual(rows);
  }
  const exported = (await app.exportEvents()).filter(({ type }) => type === 'tap');
  expect(exported.map(({ kind, deviceId }) => `${kind ?? ''} ${deviceId}`).sort()).toEqual(
    Object.entries(wanted)
      .flatMap(([kind, devices]) => devices.map((device) => `${kind} ${device}`))
      .sort(),
  );
}

/** The lost commit's labels and device, and others that take their numbers, are sent once the database is back. */
async function expectOnlyTheLostCommitLost(app: AppClient) {
  await deliver(app, 'new', taps(5, 'Weather'));
  await deliver(app, 'lost', taps(3, 'Stocks'));
  await expectTaps(app, { Weather: times(5, () => 'new'), Stocks: times(3, () => 'lost'), News: ['old'] });
}

async function sendTheCommitToLose(app: AppClient) {
  await app.send('lost', taps(1, 'Stocks'));
  // Fills the caches of ingest, the fold, reports and exports.
  await expectTaps(app, { News: ['old'], Stocks: ['lost'] });
}

function newCluster(dataDir = openDataDir(mkdtempSync(join(tmpdir(), 'tessera-failover-')))) {
  const cluster = new Cluster(dataDir);
  onTestFinished(async () => {
    await cluster.stop();
    rmSync(dataDir, { recursive: true });
  });
  return { cluster, dataDir };
}

test.skipIf(clusterUrl)(
  'after a failover to a standby that was behind, only the lost commit is lost',
  async () => {
    const [primary, standby] = [newCluster(), newCluster()];
    const url = await primary.cluster.start();
    await primary.cluster.stop();
    // Unlike Node's copy, this keeps the owner.
    execFileSync('cp', ['-a', `${primary.dataDir}/.`, standby.dataDir]);
    await primary.cluster.start(Number(url.port));
    const folder = join(standby.dataDir, 'postgres');
    cpSync(join(folder, 'PG_VERSION'), join(folder, 'standby.signal'));
    const conninfo = `host=127.0.0.1 port=${url.port} user=${url.username} password=${url.password}`;
    writeFileSync(join(folder, 'postgresql.auto.conf'), `primary_conninfo = '${conninfo}'\n`);
    const standbyUrl = (await standby.cluster.start()).href;

    const app = await newApp({ server: await serverFor({ DATABASE_URL: url.href }) });
    await app.send('old', taps(1, 'News'));
    const replicated = () => withSql(standbyUrl, (sql) => sql`select from events`);
    await expect.poll(replicated, SOON).toHaveLength(1);
    await standby.cluster.stop();
    await sendTheCommitToLose(app);

    process.kill(primary.cluster.postmaster().pid, 'SIGQUIT');
    await expect.poll(() => primary.cluster.postmaster(), SOON).toBeUndefined();
    writeFileSync(join(folder, 'postgresql.auto.conf'), '');
    await standby.cluster.start(Number(url.port));
    await withSql(url.href, (sql) => sql`select pg_promote()`);
    await expectOnlyTheLostCommitLost(app);
  },
);

test.skipIf(clusterUrl)(
  'the same holds after a restore under a running server, and an app that it lacks takes no events',
  async () => {
    const databaseUrl = await freshDatabase();
    const server = await serverFor({ DATABASE_URL: databaseUrl });
    const app = await newApp({ server });
    await app.send('old', taps(1, 'News'));
    const folder = mkdtempSync(join(tmpdir(), 'tessera-failover-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [file, restoredUrl] = [join(folder, 'backup.gz'), await emptyDatabase()];
    expect((await runCli(['backup', file], { DATABASE_URL: databaseUrl })).code).toBe(0);
    expect((await runCli(['restore', file], { DATABASE_URL: restoredUrl })).code).toBe(0);
    await sendTheCommitToLose(app);
    const later = await newApp({ server });
    await later.send('phone', taps(1, 'News'));

    const [name, restored] = [databaseUrl, restoredUrl].map((url) => new URL(url).pathname.slice(1));
    await withSql(inject('postgresUrl'), async (sql) => {
      await sql`drop database ${sql(name)} with (force)`;
      await sql`alter database ${sql(restored)} rename to ${sql(name)}`;
    });
    const statuses = new Set<number>();
    await expect
      .poll(async () => statuses.add((await post(later, taps(1, 'News'))).status).has(401), SOON)
      .toBe(true);
    expect(statuses).not.toContain(200);
    await expectOnlyTheLostCommitLost(app);
  },
);

test('an app whose events name rows that are gone still exports and rebuilds, and its numbers are not used again', async () => {
  const server = await serverFor();
  const app = await newApp({ server });
  await app.send('old', taps(1, 'News'));
  const device = { id: 'lost', country: 'DE' };
  await app.send(device, [
    ...taps(2, 'Stocks'),
    open(at(1)),
    snapshot(at(1), { widgets: [{ kind: 'Stocks' }] }),
  ]);
  await app.settle();
  await withSql(server.databaseUrl, async (sql) => {
    await sql`delete from label_sets where app_id = ${app.appId} and number >= 2`;
    await sql`delete from devices where app_id = ${app.appId} and number >= 1`;
    await sql`update counters set used = case when name = 'devices' then 1 else 2 end where app_id = ${app.appId}`;
  });

  expect(await app.exportEvents()).toHaveLength(5);
  expect((await runCli(['rebuild'], { DATABASE_URL: server.databaseUrl })).code).toBe(0);
  await app.send('new', taps(3, 'Weather'));
  await expectTaps(app, { Weather: ['new', 'new', 'new'], '': ['lost-1', 'lost-1'], News: ['old'] });
  for (const filter of [{ kind: '' }, { kind: '', signature: 'unsigned', country: '' }]) {
    for (const source of ['auto', 'raw'])
      expect((await app.report({ metrics: 'taps', source, ...filter })).totals.taps).toBe(2);
  }
});
