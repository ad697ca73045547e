import { expect, test } from 'vitest';
import { expectUnavailable, Load, post, serverFor, SOON } from '../faults/load';
import { at, newApp, request, tap, withSql } from '../support';
import { appOnAnotherWorker, placeOf, relayToWorker } from './placement';

const TESSERA_METRICS_TOKEN = 'a-token-for-the-scraper';

test.each(['refusing', 'silent'] as const)(
  'the apps of a worker that is %s get 503, the others carry on, and nothing is lost',
  async (state) => {
    const env = { TESSERA_QUERY_SECONDS: '5', TESSERA_METRICS_TOKEN };
    const server = await serverFor({ ...env, TESSERA_ROLES: 'ingest' });
    const { databaseUrl } = server;
    const victim = await newApp({ server });
    const neighbour = await appOnAnotherWorker(server, victim);
    const relay = await relayToWorker(databaseUrl, victim);
    // On a server of its own, so that it must find the work by looking across apps.
    const worker = await serverFor({ DATABASE_URL: databaseUrl, TESSERA_ROLES: 'worker' });

    const [stopped, going] = [new Load([victim]), new Load([neighbour])];
    await stopped.progress(200);
    relay.become(state);
    const metrics = async () =>
      (await request(`${server.url}/api/metrics`, 'GET', TESSERA_METRICS_TOKEN)).text;
    await expect.poll(metrics, SOON).toContain('tessera_database_workers_down 1');

    expectUnavailable(await post(victim, [tap(at(1))]));
    expectUnavailable(await victim.api('GET', '/report?metrics=taps'));
    await going.progress(200);
    await going.expectNothingLost();
    const late = await serverFor({ DATABASE_URL: databaseUrl });
    expect((await neighbour.via(late).api('GET', '/api/ready')).status).toBe(200);
    await neighbour.via(late).send('late', [tap(at(1), { kind: 'Late' })]);
    expect((await neighbour.via(late).report({ metrics: 'taps', kind: 'Late' })).totals).toEqual({ taps: 1 });
    await late.stop();

    relay.become('up');
    await expect.poll(metrics, SOON).toContain('tessera_database_workers_down 0');
    await stopped.progress(200);
    await stopped.expectNothingLost();
    expect(server.output() + worker.output()).not.toContain('"level":50');
  },
);

test.each(['force_logical', 'block_writes'])(
  'nothing is lost or counted twice while shards move by %s',
  async (mode) => {
    const server = await serverFor();
    const { databaseUrl } = server;
    const second = await serverFor({ DATABASE_URL: databaseUrl });
    const app = await newApp({ server });
    const load = new Load([app, app.via(second)]);
    await load.progress(200);

    const from = await placeOf(databaseUrl, app);
    await withSql(databaseUrl, async (sql) => {
      await sql`select citus_drain_node(${from.host}, ${from.port}, shard_transfer_mode => ${mode}::text::citus.shard_transfer_mode)`;
      expect((await placeOf(databaseUrl, app)).node).not.toBe(from.node);
      await load.progress(200);
      await sql`select citus_set_node_property(${from.host}, ${from.port}, 'shouldhaveshards', true)`;
      await sql`select citus_rebalance_start(rebalance_strategy => 'by_shard_count', shard_transfer_mode => ${mode}::text::citus.shard_transfer_mode)`;
      await sql`select citus_rebalance_wait()`;
      expect(await sql`select distinct groupid from pg_dist_placement`).not.toHaveLength(1);
      await sql`select isolate_tenant_to_new_shard('parts', ${Number(app.appId)}::int, 'CASCADE', 'block_writes')`;
    });
    await load.progress(200);
    await load.expectNothingLost();
    expect(server.output() + second.output()).not.toContain('"level":50');
  },
);
