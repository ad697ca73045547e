import { relayTo } from '../faults/relay';
import { type AppClient, newApp, type TestServer, withSql } from '../support';

/** The shard of `parts` that holds an app, and the worker that has it. */
export async function placeOf(databaseUrl: string, { appId }: AppClient) {
  const [place] = await withSql(
    databaseUrl,
    (sql) => sql`
      select shardid::int as shard, nodeid as node, nodename as host, nodeport as port
      from pg_dist_placement join pg_dist_node using (groupid)
      where shardid = get_shard_id_for_distribution_column('parts', ${Number(appId)}::int)`,
  );
  return { ...place, url: Object.assign(new URL(databaseUrl), { host: `${place.host}:${place.port}` }).href };
}

/** Ids are random, so this takes a few tries. */
async function appPlaced(server: TestServer, first: AppClient, fits: (its, firsts) => boolean) {
  const firsts = await placeOf(server.databaseUrl, first);
  for (;;) {
    const app = await newApp({ server });
    if (fits(await placeOf(server.databaseUrl, app), firsts)) return app;
  }
}

export const appOnAnotherWorker = (server: TestServer, first: AppClient) =>
  appPlaced(server, first, (its, firsts) => its.node !== firsts.node);

export const appOnSameShard = (server: TestServer, first: AppClient) =>
  appPlaced(server, first, (its, firsts) => its.shard === firsts.shard);

/** Puts a network that can fail between the coordinator and this app's worker. */
export async function relayToWorker(databaseUrl: string, app: AppClient) {
  const { node, url } = await placeOf(databaseUrl, app);
  const relay = await relayTo(url);
  const port = Number(new URL(relay.url).port);
  await withSql(databaseUrl, (sql) => sql`select citus_update_node(${node}, '127.0.0.1', ${port})`);
  return relay;
}
