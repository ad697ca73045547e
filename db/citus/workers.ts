import type { PendingQuery, Row } from 'postgres';
import { isDatabaseAway, type Query } from '../connect';
import { ANCHOR, isDistributed } from './distribute';

export interface Worker {
  host: string;
  port: number;
  group: number;
}

/** Citus loads when Postgres starts, so without it this database cannot come to have workers. */
export async function isCitusLoaded(sql: Query): Promise<boolean> {
  return (await sql`select from pg_settings where name = 'citus.version'`).length > 0;
}

/** The nodes that hold shards. There are none on plain Postgres. */
export async function listWorkers(sql: Query): Promise<Worker[]> {
  if (!(await isDistributed(sql))) return [];
  return sql<Worker[]>`
    select nodename as host, nodeport as port, groupid as "group" from pg_dist_node
    where noderole = 'primary' and groupid in (select groupid from pg_dist_placement) order by nodeid`;
}

/** A worker that hangs does not answer either, once the query's time is up. */
export async function answers(sql: Query, { host, port }: Worker): Promise<boolean> {
  try {
    return (await sql`select where citus_check_connection_to_node(${host}, ${port})`).length > 0;
  } catch (error) {
    if (isDatabaseAway(error)) return false;
    throw error;
  }
}

/** Every app and these others, and whether it lives on one of the workers. */
export async function placeApps(
  sql: Query,
  others: number[],
  workers: Worker[],
): Promise<{ id: number; isOn: boolean }[]> {
  return sql<{ id: number; isOn: boolean }[]>`
    select id, groupid = any(${workers.map(({ group }) => group)}::int[]) as "isOn"
    from (select id from apps union select unnest(${others}::int[])) as known
    join pg_dist_placement on shardid = get_shard_id_for_distribution_column(${ANCHOR}::text::regclass, id)`;
}

/** Empty on plain Postgres. */
export async function shardsOfApps(sql: Query, appIds: number[]): Promise<Map<number, number>> {
  if (!(await isDistributed(sql))) return new Map();
  const rows = await sql<{ id: number; shard: number }[]>`
    select id, get_shard_id_for_distribution_column(${ANCHOR}::text::regclass, id)::float8 as shard
    from unnest(${appIds}::int[]) as id`;
  return new Map(rows.map(({ id, shard }) => [id, shard]));
}

/** Text that changes whenever a shard moves. */
export async function readPlacements(sql: Query): Promise<string> {
  if (!(await isDistributed(sql))) return '';
  return (await sql`select placementid, groupid from pg_dist_placement order by 1`.values()).join(' ');
}

/** Finishes the two-phase commits that a failure cut short. Citus would too, but only up to a minute later. */
export async function recoverCommits(sql: Query): Promise<void> {
  await sql`select recover_prepared_transactions()`;
}

/** A worker hears only of `set local`, and only when asked to. Plain Postgres takes the unknown setting and ignores it. */
export function limitLockWaitOnWorkers(sql: Query, seconds: number): PendingQuery<readonly Row[]>[] {
  return [
    sql`set local citus.propagate_set_commands = 'local'`,
    sql`set local lock_timeout = ${sql.unsafe(String(seconds * 1000))}`,
  ];
}
