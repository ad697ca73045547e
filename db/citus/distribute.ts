// Only this folder has statements for Citus. All others are the same on plain Postgres.
import type { Query } from '../connect';
import { PreconditionError } from '../precondition-error';

/** What releases 0.1.0 and 0.2.0 stored, until it has been converted. The state goes last, since it says so. */
export const OLD_TABLES = [
  'old_events',
  'old_segments',
  'old_devices',
  'old_label_sets',
  'old_export_epochs',
  'old_fold_queue',
  'old_fold_states',
] as const;

/**
 * The tables that grow with an app's traffic. The rest stay on the coordinator, where a worker that is down cannot
 * stop a sign-in. No statement may name tables of both sorts.
 */
export const SHARDED_TABLES = [
  'push_tokens',
  'pushes',
  'activities',
  'reference_requests',
  'storage_states',
  'event_ids',
  'event_queue',
  'parts',
  ...OLD_TABLES,
] as const;

/** The others lie with this one, which every release has. */
export const [ANCHOR] = SHARDED_TABLES;

/** A restore shards an old backup's tables before it fills and migrates them. */
const FORMER_NAMES = [
  ...OLD_TABLES.map((name) => name.slice('old_'.length)),
  'counters',
  'histories',
  'goal_credits',
];

async function hasCitus(sql: Query): Promise<boolean> {
  return (await sql`select from pg_extension where extname = 'citus'`).length > 0;
}

export async function isDistributed(sql: Query): Promise<boolean> {
  if (!(await hasCitus(sql))) return false;
  return (await sql`select from pg_dist_partition where logicalrelid = to_regclass(${ANCHOR})`).length > 0;
}

/** Refuses, with the step that is missing, unless Citus has somewhere to put shards. */
export async function requireCitus(sql: Query): Promise<void> {
  const missing = await missingStep(sql);
  if (missing)
    throw new PreconditionError(`${missing} Nothing was changed. docs/hosting/scaling.md has the steps.`);
}

async function missingStep(sql: Query): Promise<string | undefined> {
  if (await hasCitus(sql)) {
    const workers = await sql`select from pg_dist_node where isactive and shouldhaveshards`;
    return workers.length > 0
      ? undefined
      : 'Citus has no worker in this database. Add one with citus_add_node().';
  }
  const available = await sql`select from pg_available_extensions where name = 'citus'`;
  return available.length > 0
    ? 'Citus is installed, but not in this database. Run CREATE EXTENSION citus on the coordinator and on each worker.'
    : 'Citus is not installed in this Postgres. Set DATABASE_URL to the coordinator of a Citus cluster.';
}

/** Shards those of Tessera's `own` tables that are not yet, with their rows, and returns their names. Writers wait until the commit. */
export async function shardTables(sql: Query, own: string[]): Promise<string[]> {
  const listed = [...SHARDED_TABLES, ...FORMER_NAMES].filter((name) => own.includes(name));
  const rows = await sql<{ name: string }[]>`
    select name from unnest(${listed}::text[]) with ordinality as listed (name, position)
    where to_regclass(name) not in (select logicalrelid from pg_dist_partition)
    order by position`;
  const names = rows.map(({ name }) => name);
  for (const name of names) await sql`lock ${sql(name)}`;
  for (const name of names) {
    await sql`select create_distributed_table(${name}::text::regclass, 'app_id', colocate_with => ${name === ANCHOR ? 'none' : ANCHOR})`;
    await sql`select truncate_local_data_after_distributing_table(${name}::text::regclass)`;
  }
  return names;
}

/** Makes the workers part of this transaction: one connection to each, with the settings that follow. */
export async function includeWorkers(sql: Query): Promise<void> {
  await sql`set local citus.multi_shard_modify_mode = 'sequential'`;
  await sql`set local citus.propagate_set_commands = 'local'`;
}
