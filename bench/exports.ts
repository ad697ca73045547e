import assert from 'node:assert';
import type { Sql } from 'postgres';
import { formatDay } from '@/server/platform/time/days';
import { copyEvents } from './baselines/copy';
import type { Client } from './client';
import { memoryResult } from './footprint';
import { watchingMemory } from './processes';
import { count, duration, type Result, shareOf, timed } from './table';

/** About two million of the fleet's events. */
const DAYS = 14;
const NEWLINE = 0x0a;
const PARQUET_MARK = 'PAR1';

async function countLines(stream: NodeJS.ReadableStream): Promise<number> {
  let lines = 0;
  for await (const chunk of stream) {
    for (let at = -1; (at = (chunk as Buffer).indexOf(NEWLINE, at + 1)) >= 0;) lines++;
  }
  return lines;
}

async function lastBytes(stream: NodeJS.ReadableStream, length: number): Promise<string> {
  let last = '';
  for await (const chunk of stream)
    last = (last + (chunk as Buffer).subarray(-length).toString('latin1')).slice(-length);
  return last;
}

export async function* measureExports(client: Client, sql: Sql): AsyncGenerator<Result> {
  const { id, range } = client.app;
  const [from, to] = [formatDay(range.to - DAYS + 1), formatDay(range.to)];
  const path = `/events?from=${from}&to=${to}`;
  // This reads the rows themselves, so that neither side finds them cold.
  const [{ rows } = { rows: 0 }] = await sql<{ rows: number }[]>`
    select count(labels)::int as rows, max(device) from events
    where app_id = ${id} and at >= ${from}::date and at < ${to}::date + 1`;
  const rateOf = ({ ms, value }: { ms: number; value: number }): number => {
    assert.strictEqual(value, rows);
    return (1000 * rows) / ms;
  };

  const copy = {
    name: 'COPY',
    rate: rateOf(await timed(() => copyEvents(sql, id, from, to).then(countLines))),
  };
  const ndjson = await watchingMemory(
    client.server,
    timed(() => client.open(path).then(countLines)),
  );
  yield shareOf('Rows/s exported as NDJSON', rateOf(ndjson.result), copy, 0.5);
  const title = (format: string, ms: number): string =>
    `Memory while exporting ${count(rows)} rows as ${format}, in ${duration(ms)}`;
  yield memoryResult(title('NDJSON', ndjson.result.ms), ndjson.samples);

  const parquet = await watchingMemory(
    client.server,
    timed(async () => lastBytes(await client.open(`${path}&format=parquet`), PARQUET_MARK.length)),
  );
  assert.strictEqual(parquet.result.value, PARQUET_MARK, 'The Parquet file has no end.');
  yield memoryResult(title('Parquet', parquet.result.ms), parquet.samples);
}
