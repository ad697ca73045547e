import { expect, onTestFinished, test } from 'vitest';
import { ApnsStandIn } from '@/bench/apns-stand-in';
import { connect } from '@/db/connect';
import { claimJobs } from '@/server/push/jobs';
import { releaseWaiting } from '@/server/push/release-waiting';
import { expectUnavailable, post, serverFor } from '../faults/load';
import { activity, at, goal, newApp, open, runCli, snapshot, tap, withSql } from '../support';
import { appOnAnotherWorker, relayToWorker } from './placement';

/** Locks, on the workers, every shard but this app's. A statement that touches one then waits until its time is up. */
async function lockOtherShards(databaseUrl: string, appId: string) {
  const workers = await withSql(
    databaseUrl,
    (sql) => sql`
      select nodename || ':' || nodeport as host, array_agg(shard_name(logicalrelid, shardid)) as shards
      from pg_dist_shard join pg_dist_shard_placement using (shardid)
      where shardid <> get_shard_id_for_distribution_column(logicalrelid, ${Number(appId)}::int) group by 1`,
  );
  for (const { host, shards } of workers) {
    const { sql } = connect(Object.assign(new URL(databaseUrl), { host }).href, 1);
    onTestFinished(() => sql.end());
    await sql`set citus.enable_manual_changes_to_shards = on`;
    await sql.unsafe(`begin; lock ${shards.join()}`);
  }
}

test("ingest, flushes, reports, exports, erasure and pushes touch the app's own shard alone", async () => {
  // With no worker role, nothing looks across apps for work.
  const server = await serverFor({ TESSERA_ROLES: 'ingest', TESSERA_QUERY_SECONDS: '5' });
  const app = await newApp({ server });
  const other = await appOnAnotherWorker(server, app);
  const relay = await relayToWorker(server.databaseUrl, other);
  await lockOtherShards(server.databaseUrl, app.appId);
  // The locks do hold.
  expectUnavailable(await post(other, [tap(at(1))]));
  // Citus can also send rows to a worker without touching a shard there.
  relay.become('refusing');

  for (const device of ['kept', 'erased']) {
    const events = [
      open(at(2)),
      snapshot(at(3), { widgets: [] }),
      snapshot(at(2), { widgets: [{ kind: 'Stocks' }] }),
      tap(at(2), { kind: 'Stocks', variant: device, config: { city: 'Oslo' } }),
      goal(at(2, '12:01:00')),
      activity(at(1), { activityId: device, pushToken: 'ab12' }),
    ];
    await app.send(device, events.slice(0, 3));
    expect(await app.send(device, events)).toMatchObject({ accepted: 3, duplicates: 3 });
  }
  await app.api('DELETE', '/devices/erased');
  expect(await runCli(['rebuild', '--app', app.appId], server.env)).toMatchObject({ code: 0 });

  for (const source of [undefined, 'raw']) {
    const asked = { metrics: 'taps,installedDevices', by: 'day,kind', source };
    expect((await app.report(asked)).totals).toEqual({ taps: 1, installedDevices: 1 });
    expect((await app.report({ metrics: 'taps', 'config.city': 'Oslo', source })).totals.taps).toBe(1);
    expect((await app.report({ metrics: 'activitiesStarted', source })).totals.activitiesStarted).toBe(1);
  }
  for (const insight of ['retention', 'lift', 'experiment?kind=Stocks', 'goals', 'pushes'])
    expect([insight, (await app.api('GET', `/insights/${insight}`)).status]).toEqual([insight, 200]);
  expect(await app.exportEvents()).toHaveLength(6);

  await app.api('PUT', '/apns', new ApnsStandIn().credentials);
  expect((await app.api('POST', '/activities/kept/pushes', { event: 'update', state: {} })).status).toBe(202);
  const jobs = await withSql(server.databaseUrl, (sql) => claimJobs(sql, Number(app.appId), 10));
  expect(jobs).toMatchObject([{ token: 'ab12' }]);

  await app.send('kept', [activity(Date.now(), { activityId: 'new', reference: 'order' })]);
  expect((await app.api('GET', '/devices/kept/activities')).body.activities).toHaveLength(1);
  expect(
    (await app.api('POST', '/references/order/pushes', { event: 'end', state: {} })).body.pushes,
  ).toHaveLength(1);
  await withSql(server.databaseUrl, (sql) => releaseWaiting(sql, Number(app.appId)));
});
