import assert from 'node:assert';
import { createWriteStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Sql } from 'postgres';
import { formatDay } from '@/server/platform/time/days';
import { copyEvents, loadPlainTable } from './baselines/copy';
import { type PlainFile, quoted } from './baselines/plain-file';
import type { Client } from './client';
import { datesOf } from './data/apps';
import { peakMemory } from './memory';
import { medianTime } from './race';
import { count, duration, progress, type Result, shareOf, times } from './table';

/** The fleet's last days hold about one and three million events. */
const DAYS = { ndjson: 7, parquet: 21 };
const RUNS = 1;
const MAX_PARQUET_TIMES = 3;
const NEWLINE = 0x0a;

async function countLines(stream: NodeJS.ReadableStream): Promise<number> {
  let lines = 0;
  for await (const chunk of stream) {
    for (let at = -1; (at = (chunk as Buffer).indexOf(NEWLINE, at + 1)) >= 0;) lines++;
  }
  return lines;
}

async function countRows(file: PlainFile, rows: string): Promise<number> {
  return (await file.rows<{ rows: number }>(`select count(*)::int as rows from ${rows}`))[0]?.rows ?? NaN;
}

/** The same events for both sides. */
function selectionOf(
  { app: { range } }: Client,
  format: keyof typeof DAYS,
): { path: string; condition: string } {
  const from = range.to - DAYS[format] + 1;
  return {
    path: `/events?format=${format}&${datesOf({ from, to: range.to })}`,
    condition: `day >= '${formatDay(from)}'`,
  };
}

/** `folder` is for scratch files. */
export async function measureNdjson(
  client: Client,
  file: PlainFile,
  sql: Sql,
  folder: string,
): Promise<Result[]> {
  const { path, condition } = selectionOf(client, 'ndjson');
  const rows = await countRows(file, `events where ${condition}`);
  async function rateOf(open: () => Promise<NodeJS.ReadableStream>): Promise<number> {
    const { ms } = await medianTime(
      async () => assert.strictEqual(await countLines(await open()), rows),
      RUNS,
    );
    return (1000 * rows) / ms;
  }

  const { text, json } = await sql.begin(async (own) => {
    await loadPlainTable(own, file, condition, folder);
    return {
      text: await rateOf(() => copyEvents(own, 'text')),
      json: await rateOf(() => copyEvents(own, 'json')),
    };
  });
  const { value: ours, megabytes } = await peakMemory(
    client.server,
    rateOf(() => client.open(path)),
  );
  progress(`The server used at most ${count(megabytes)} MB.`);
  return [
    shareOf(`Rows/s exported as NDJSON, ${count(rows)} rows`, ours, { name: 'COPY', rate: text }, 1),
    shareOf('… beside COPY of the rows as JSON', ours, { name: 'COPY', rate: json }, 1),
  ];
}

export async function measureParquet(client: Client, file: PlainFile, folder: string): Promise<Result> {
  const { path, condition } = selectionOf(client, 'parquet');
  const rows = await countRows(file, `events where ${condition}`);
  const target = join(folder, 'export.parquet');
  async function timeOf(write: () => Promise<unknown>): Promise<number> {
    const { ms } = await medianTime(write, RUNS);
    assert.strictEqual(await countRows(file, quoted(target)), rows);
    rmSync(target);
    return ms;
  }

  const plain = await timeOf(() =>
    file.rows(`copy (select * exclude (day) from events where ${condition}) to ${quoted(target)}`),
  );
  const download = async (): Promise<void> => pipeline(await client.open(path), createWriteStream(target));
  const { value: ours, megabytes } = await peakMemory(client.server, timeOf(download));
  progress(`The server used at most ${count(megabytes)} MB.`);
  return {
    measure: `Export as Parquet, ${count(rows)} rows`,
    tessera: duration(ours),
    beside: `DuckDB's copy ${duration(plain)}`,
    figure: `${times(ours / plain)} the time`,
    target: `≤ ${MAX_PARQUET_TIMES}×`,
    met: ours <= MAX_PARQUET_TIMES * plain,
  };
}
