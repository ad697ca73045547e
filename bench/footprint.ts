import assert from 'node:assert';
import type { Sql } from 'postgres';
import { formatDay } from '@/server/platform/time/days';
import type { Client } from './client';
import { watchingMemory } from './processes';
import { count, duration, progress, type Result, timed } from './table';

const MAX_MB = 500;
const NEWLINE = 0x0a;

/** Two apps share the tables, so each table and its indexes are divided by the bytes of the apps' rows. */
export async function measureDisk(sql: Sql, appId: number): Promise<Result> {
  const tables = await sql<
    { name: string }[]
  >`select table_name as name from information_schema.columns where column_name = 'app_id'`;
  let [bytes, events] = [0, 0];
  for (const { name } of tables) {
    const [share] = await sql<{ bytes: number | null; rows: number }[]>`
      select pg_total_relation_size(${name}::text::regclass) * sum(size) filter (where own) / sum(size)::float8 as bytes,
        count(*) filter (where own)::int as rows
      from (select app_id = ${appId} as own, pg_column_size(t)::float8 as size from ${sql(name)} as t) as sized`;
    bytes += share?.bytes ?? 0;
    if (name === 'events') events = share?.rows ?? 0;
  }
  return {
    measure: 'Disk, with indexes and rollups',
    tessera: `${count(bytes / 2 ** 20)} MB`,
    figure: `${count(bytes / events)} bytes an event`,
    target: '≤ 250',
    met: bytes / events <= 250,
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

export async function measureExport(client: Client): Promise<Result> {
  progress('Exporting every event');
  const { range, events } = client.app;
  const countLines = async (): Promise<number> => {
    let lines = 0;
    for await (const chunk of await client.open(
      `/events?from=${formatDay(range.from)}&to=${formatDay(range.to)}`,
    )) {
      for (let at = -1; (at = (chunk as Buffer).indexOf(NEWLINE, at + 1)) >= 0;) lines++;
    }
    return lines;
  };
  const { result, samples } = await watchingMemory(client.server, timed(countLines));
  assert.strictEqual(result.value, events);
  return memoryResult(`Memory while exporting all events, in ${duration(result.ms)}`, samples);
}
