import type { Sql } from 'postgres';
import { count, progress, type Result, sum } from './table';

const MAX_MB = 500;
const MAX_BYTES_AN_EVENT = 220;
/** Smaller tables and indexes are counted, but not listed. */
const LISTED_BYTES_AN_EVENT = 0.05;

interface Relation {
  name: string;
  bytes: number;
}

/** Apps share a table, so it and its indexes are divided by the bytes of the apps' rows. */
function relationsOf(sql: Sql, table: string, appId: number): Promise<Relation[]> {
  return sql<Relation[]>`
    with own as (
      select coalesce(sum(pg_column_size(t)) filter (where app_id = ${appId}) / sum(pg_column_size(t))::float8, 0) as share
      from ${sql(table)} as t
    )
    select oid::regclass::text as name, pg_table_size(oid) * share as bytes from pg_class, own
    where oid = ${table}::text::regclass or oid in (select indexrelid from pg_index where indrelid = ${table}::text::regclass)`;
}

export async function measureDisk(sql: Sql, appId: number): Promise<Result> {
  const tables = await sql<{ name: string }[]>`
    select table_name as name from information_schema.columns where column_name = 'app_id'`;
  const relations: Relation[] = [];
  for (const { name } of tables) relations.push(...(await relationsOf(sql, name, appId)));
  const [{ events } = { events: 0 }] = await sql<{ events: number }[]>`
    select count(*)::int as events from events where app_id = ${appId}`;

  const lines = relations
    .filter(({ bytes }) => bytes / events >= LISTED_BYTES_AN_EVENT)
    .sort((a, b) => b.bytes - a.bytes)
    .map(({ name, bytes }) => `${(bytes / events).toFixed(1).padStart(14)}  ${name}`);
  progress(['Bytes an event, by table and index:', ...lines].join('\n'));
  const total = sum(relations.map(({ bytes }) => bytes));
  return {
    measure: 'Disk, with indexes and rollups',
    tessera: `${count(total / 2 ** 20)} MB`,
    figure: `${count(total / events)} bytes an event`,
    target: `≤ ${MAX_BYTES_AN_EVENT}`,
    met: total / events <= MAX_BYTES_AN_EVENT,
  };
}

/** The peaks of the two halves show whether memory is flat. */
export function memoryResult(measure: string, samples: number[]): Result {
  const half = Math.ceil(samples.length / 2);
  const [early, late] = [Math.max(...samples.slice(0, half)), Math.max(...samples.slice(half))];
  const peak = Math.max(early, late);
  return {
    measure,
    tessera: `${count(early)} MB, then ${count(late)}`,
    figure: `${count(peak)} MB`,
    target: `≤ ${MAX_MB}`,
    met: peak <= MAX_MB,
  };
}
