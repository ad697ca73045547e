// The least that a lossless ingest can do: parse, share a commit, answer. It checks and counts nothing.
import { createServer, type ServerResponse } from 'node:http';
import postgres from 'postgres';
import type { BaselineBody } from './table';

/** As in Tessera. */
const MAX_COMMITS = 2;

const sql = postgres(process.env.DATABASE_URL ?? '', { max: MAX_COMMITS });
const waiting: { body: BaselineBody; response: ServerResponse }[] = [];
let commits = 0;

async function commit(): Promise<void> {
  commits++;
  await new Promise(setImmediate);
  while (waiting.length > 0) {
    const group = waiting.splice(0);
    const events = group.flatMap(({ body }) => body.events);
    await sql`
      insert into baseline_events
      select * from unnest(
        ${events.map(({ id }) => id)}::uuid[],
        ${events.map(({ at }) => at)}::text[]::timestamptz[],
        ${group.flatMap(({ body }) => body.events.map(() => body.device.id))}::text[],
        ${events.map(({ type }) => type)}::text[],
        ${events.map(({ kind }) => kind ?? null)}::text[]
      )
      on conflict do nothing`;
    for (const { body, response } of group) response.end(`{"accepted":${body.events.length}}`);
  }
  commits--;
}

createServer((request, response) => {
  if (request.method === 'GET') return void response.end();
  const chunks: Buffer[] = [];
  request.on('data', (chunk: Buffer) => chunks.push(chunk));
  request.on('end', () => {
    waiting.push({ body: JSON.parse(Buffer.concat(chunks).toString()) as BaselineBody, response });
    if (commits < MAX_COMMITS) void commit();
  });
}).listen(Number(process.env.PORT), '127.0.0.1');
