// No cache may outlive the rows behind it. The server keeps running while its database goes back in time.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { Cluster } from '@/db/embedded/cluster';
import { openDataDir } from '@/server/platform/data-dir';
import { type AppClient, at, emptyDatabase, freshDatabase, newApp, runCli, tap, withSql } from '../support';
import { clusterUrl } from '../support/cluster';
import { post, serverFor, SOON, times } from './load';

const taps = (count: number, kind: string) => times(count, () => tap(at(1), { kind }));

/** Sends as an SDK does: again after a 503. */
const deliver = (app: AppClient, device: string, events: object[]) =>
  expect.poll(async () => (await post(app, events, device)).status, SOON).toBe(200);

/** Taps by kind and device, which reports and the export must agree on. */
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

async function exportAfter(app: AppClient, cursor: string) {
  const { status, headers, text } = await app.api('GET', `/events?after=${cursor}`);
  expect(status).toBe(200);
  const lines = text.split('\n').filter(Boolean);
  return { ids: lines.map((line) => JSON.parse(line).id), cursor: headers.get('tessera-cursor') };
}

/** The lost commit's device, and another that takes its number, send once the database is back. */
async function expectOnlyTheLostCommitLost(app: AppClient, lostCursor: string) {
  const [weather, stocks] = [taps(5, 'Weather'), taps(3, 'Stocks')];
  await deliver(app, 'new', weather);
  await deliver(app, 'lost', stocks);
  await expectTaps(app, { Weather: times(5, () => 'new'), Stocks: times(3, () => 'lost'), News: ['old'] });

  // A cursor that the database has never heard of may repeat events, but it skips none.
  const { ids, cursor } = await exportAfter(app, lostCursor);
  expect(ids).toEqual(expect.arrayContaining([...weather, ...stocks].map(({ id }) => id)));
  const [last] = taps(1, 'News');
  await app.send('old', [last]);
  expect((await exportAfter(app, cursor)).ids).toEqual([last.id]);
}

/** Returns a cursor that has it, after more flushes than will follow. */
async function sendTheCommitToLose(app: AppClient) {
  let cursor = 'start';
  for (const event of taps(4, 'Stocks')) {
    await app.send('lost', [event]);
    ({ cursor } = await exportAfter(app, cursor));
  }
  // Fills the cache with parts that are about to be lost.
  await expectTaps(app, { Stocks: times(4, () => 'lost'), News: ['old'] });
  return cursor;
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
  'after a failover to a standby that was behind, only the lost commits are lost, and a cursor skips nothing',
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
    const replicated = () => withSql(standbyUrl, (sql) => sql`select from event_ids`);
    await expect.poll(replicated, SOON).toHaveLength(1);
    await standby.cluster.stop();
    const cursor = await sendTheCommitToLose(app);

    process.kill(primary.cluster.postmaster().pid, 'SIGQUIT');
    await expect.poll(() => primary.cluster.postmaster(), SOON).toBeUndefined();
    writeFileSync(join(folder, 'postgresql.auto.conf'), '');
    await standby.cluster.start(Number(url.port));
    await withSql(url.href, (sql) => sql`select pg_promote()`);
    await expectOnlyTheLostCommitLost(app, cursor);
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
    const cursor = await sendTheCommitToLose(app);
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
    await expectOnlyTheLostCommitLost(app, cursor);
  },
);
