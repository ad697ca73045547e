import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type AppClient, at, newApp, startServer, tap, type TestServer } from '../support';
import { expectPeakUnder, times } from './load';

const MIB = 2 ** 20;

let server: TestServer;
let app: AppClient;

beforeAll(async () => {
  server = await startServer({ TESSERA_ROLES: 'ingest' });
  app = await newApp({ server });
});

afterAll(async () => {
  try {
    expect((await app.send('phone', [tap(at(1))])).accepted).toBe(1);
    expectPeakUnder(500, server);
    expect(server.output()).not.toContain('"level":50');
  } finally {
    await server.stop();
  }
});

async function post(body: string | Buffer) {
  const headers = { authorization: `Bearer ${app.sdkKey}` };
  const response = await fetch(`${server.url}/api/v1/events`, { method: 'POST', headers, body });
  return { status: response.status, ...(await response.json()) };
}

/** Sends `piece` again and again, and gives what the server said before it hung up. */
async function neverEnding({ sdkKey }: AppClient, framing: string, piece: string, everyMs: number) {
  const socket = connect(Number(server.env.PORT), '127.0.0.1');
  await once(socket, 'connect');
  socket.write(
    `POST /api/v1/events HTTP/1.1\r\nHost: tessera\r\nAuthorization: Bearer ${sdkKey}\r\n${framing}\r\n\r\n`,
  );
  const timer = setInterval(() => socket.writableNeedDrain || socket.write(piece), everyMs);
  let answer = '';
  socket.on('data', (bytes) => (answer += bytes)).on('error', () => socket.destroy());
  await new Promise((resolve) => socket.setTimeout(20_000, () => socket.destroy()).on('close', resolve));
  clearInterval(timer);
  return answer;
}

test.concurrent(
  "a body that trickles for ever is cut off, and is not crowded out by another app's",
  async () => {
    expect(await neverEnding(await newApp({ server }), 'Content-Length: 1000', ' ', 200)).toMatch(
      /^HTTP\/1.1 408 .*within 10 seconds/s,
    );
  },
);

test.concurrent('oversized, endless, gzip-bomb and deeply nested bodies are refused', async () => {
  const piece = ' '.repeat(0x10000);
  const answers = await Promise.all([
    neverEnding(app, `Content-Length: ${2 ** 40}`, piece, 10),
    neverEnding(app, 'Transfer-Encoding: chunked', `10000\r\n${piece}\r\n`, 10),
  ]);
  for (const answer of answers) expect(answer).toMatch(/^HTTP\/1.1 413 .*1 MiB/s);

  const bomb = Buffer.concat(new Array(64).fill(gzipSync(Buffer.alloc(MIB, ' '))));
  for (const { status, error } of await Promise.all(times(100, () => post(bomb))))
    expect([status, error.code]).toEqual([413, 'too_large']);

  const nested = '['.repeat(500_000) + ']'.repeat(500_000);
  const withEvent = (event: string) => `{"device":{"id":"phone"},"events":[${event}]}`;
  const tapWith = (field: string) => JSON.stringify(tap(at(1))).replace('}', `,${field}}`);
  expect((await post(nested)).status).toBe(422);
  expect((await post('['.repeat(MIB))).status).toBe(400);
  expect((await post(withEvent(nested))).rejected).toMatchObject([{ code: 'invalid' }]);
  expect((await post(withEvent(tapWith(`"config":{"a":${nested}}`)))).rejected).toMatchObject([
    { message: expect.stringContaining('nested too deeply') },
  ]);

  // A kilobyte on the wire and tens of megabytes once parsed, beside an event that must wait for its commit.
  const swollen = gzipSync(withEvent(tapWith(`"unknown":${nested}`)));
  const statuses = (await Promise.all(times(30, () => post(swollen)))).map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set([200, 503]));
});
