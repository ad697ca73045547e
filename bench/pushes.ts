import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Sql } from 'postgres';
import { ApnsStandIn } from './apns-stand-in';
import type { BareRun } from './baselines/bare-apns';
import { Client } from './client';
import type { BenchApp } from './data/apps';
import { inParallel } from './in-parallel';
import { startServer } from './processes';
import { progress, type Result, shareOf, timed } from './table';

const CONNECTIONS = 64;
/** Under what one API key may ask in a minute. */
const PUSHES = 5000;
const ROUNDS = 6;
const BODY = JSON.stringify({ event: 'update', state: { minutesLeft: 12, status: 'On the way' } });

/** The stand-in runs in this process. */
export async function measurePushes(sql: Sql, app: BenchApp, env: Record<string, string>): Promise<Result[]> {
  progress('Pushes');
  const apns = await new ApnsStandIn().listen();
  const server = await startServer(['dist/cli.js', 'start'], { ...env, TESSERA_APNS_URL: apns.url });
  const agent = new Agent({ keepAlive: true });
  const call = (method: string, path: string, body: string): Promise<void> =>
    new Promise((resolve, reject) => {
      const options = { method, agent, headers: { authorization: `Bearer ${app.apiKey}` } };
      request(`${server.url}/api/v1/apps/${app.id}${path}`, options, (response) => {
        response
          .resume()
          .on('end', () =>
            (response.statusCode ?? 500) < 300
              ? resolve()
              : reject(new Error(`${path}: ${response.statusCode}`)),
          );
      })
        .on('error', reject)
        .end(body);
    });
  const drained = async (): Promise<void> => {
    while ((await sql`select from pushes where status = 'queued' limit 1`).length > 0) await sleep(20);
  };
  let received = 0;
  apns.answer = () => (received++, [200]);

  try {
    const client = new Client(server, app);
    const ids = Array.from({ length: PUSHES }, () => randomUUID());
    await call('PUT', '/apns', JSON.stringify(apns.credentials));
    await inParallel(8, ids, (id) =>
      client.send({
        device: { id, debug: true },
        events: [
          {
            id,
            type: 'activity',
            at: Date.now(),
            activityId: id,
            kind: 'Bench',
            state: 'started',
            pushToken: 'ab'.repeat(80),
          },
        ],
      }),
    );
    await client.settle();
    await sql`analyze push_tokens, devices, histories`;

    const whole = await timed(() =>
      inParallel(CONNECTIONS, ids, (id) => call('POST', `/activities/${id}/pushes`, BODY)).then(drained),
    );
    // The same jobs again, several times over, as the backlog after an outage would be.
    await sql`
      insert into pushes (app_id, id, target, device, debug, kind, event, status, payload, priority, due_at, created_at)
      select app_id, gen_random_uuid(), target, device, true, kind, 'update', 'queued', ${`{"aps":${BODY}}`}, 10, clock_timestamp(), clock_timestamp()
      from generate_series(1, ${ROUNDS}::int) as round, push_tokens where app_id = ${app.id} order by round`;
    const relay = await timed(drained);
    const sent = received;
    const bareMs = await sendBare(apns, ROUNDS * PUSHES);
    if (sent !== (ROUNDS + 1) * PUSHES || received !== sent + ROUNDS * PUSHES)
      throw new Error(`The stand-in took ${sent} and ${received - sent} pushes.`);

    const bare = { name: 'Bare client', rate: (1000 * ROUNDS * PUSHES) / bareMs };
    return [
      shareOf('Pushes/s from the queue to APNs', (1000 * ROUNDS * PUSHES) / relay.ms, bare, 0.25),
      shareOf('Pushes/s with their API requests too', (1000 * PUSHES) / whole.ms, bare, 0.25),
    ];
  } finally {
    await call('DELETE', '/apns', '');
    await sql`delete from pushes where app_id = ${app.id}`;
    await sql`delete from push_tokens where app_id = ${app.id}`;
    agent.destroy();
    await server.stop();
    apns.close();
  }
}

async function sendBare({ url, providerTokens, credentials }: ApnsStandIn, total: number): Promise<number> {
  const headers = {
    ':method': 'POST',
    ':path': `/3/device/${'ab'.repeat(80)}`,
    authorization: [...providerTokens.keys()][0],
    'apns-push-type': 'liveactivity',
    'apns-topic': `${credentials.bundleId}.push-type.liveactivity`,
  };
  const run: BareRun = { url, headers, body: `{"aps":${BODY}}`, total };
  const { stdout } = await promisify(execFile)(process.execPath, [
    'dist/bench-bare-apns.js',
    JSON.stringify(run),
  ]);
  return Number(stdout);
}
