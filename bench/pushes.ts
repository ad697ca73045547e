import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Sql } from 'postgres';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import type { Services } from '@/server/boot/services';
import { findApp } from '@/server/model/app';
import { required } from '@/server/platform/required';
import { saveApnsKey } from '@/server/push/apns-key';
import { ApnsStandIn } from './apns-stand-in';
import type { BareRun } from './baselines/bare-apns';
import { Client } from './client';
import { type BenchApp, newApp } from './data/apps';
import { Loads } from './ingest';
import { sendOnce } from './load/paced';
import { type Post, postAtPeak } from './load/wrk';
import { WARM_UP_SECONDS } from './peak';
import type { Running } from './processes';
import { watchProcessor } from './processor';
import type { Site } from './site';
import { count, duration, progress, type Result, shareOf, timed } from './table';

const ACTIVITIES = 10_000;
/** Each may make 6,000 requests a minute. */
const API_KEYS = 32;
const ROUNDS = 3;
const REFERENCE = 'match';
const BODY = JSON.stringify({ event: 'update', state: { minutesLeft: 12, status: 'On the way' } });

interface Setup {
  sql: Sql;
  server: Running;
  app: BenchApp;
  apns: ApnsStandIn;
}

/** The stand-in runs in this process. */
export async function measurePushes(site: Site, seconds: number): Promise<Result[]> {
  const { sql } = site;
  const { rate } = await new Loads(site, await site.withServices(newApp), seconds).peak(1);
  const ingest = { name: 'Events/s at 1 a request', rate };
  await site.stopServer();

  progress('Pushes');
  const apns = await new ApnsStandIn().listen();
  const { app, keys } = await site.withServices((services) => newPushingApp(services, apns));
  const server = await site.server({ TESSERA_APNS_URL: apns.url });
  const setup = { sql, server, app, apns };
  try {
    const posts = (await startActivities(setup)).map((id, index) => ({
      path: `/api/v1/apps/${app.id}/activities/${id}/pushes`,
      key: required(keys[index % keys.length], 'a key'),
      body: BODY,
    }));
    await apiRate(setup, posts, Math.min(WARM_UP_SECONDS, seconds));
    await sql`analyze pushes`;
    await sql`checkpoint`;
    const api = await apiRate(setup, posts, seconds);
    const reference = await measureReference(setup);
    const relay = await relayRate(setup);
    const bare = await sending(setup, () => sendBare(apns, ROUNDS * ACTIVITIES));
    assert.equal(bare.sent, ROUNDS * ACTIVITIES);
    return [
      shareOf(
        'Pushes/s from the queue to APNs',
        relay,
        { name: 'Bare client', rate: (1000 * bare.sent) / bare.value },
        0.25,
      ),
      shareOf('Pushes/s with their API requests too', api, ingest, 1 / 3),
      reference,
    ];
  } finally {
    await site.stopServer();
    apns.close();
    for (const table of ['apns_keys', 'pushes', 'push_tokens', 'activities'])
      await sql`delete from ${sql(table)} where app_id = ${app.id}`;
  }
}

async function newPushingApp(
  services: Pick<Services, 'db' | 'vault'>,
  apns: ApnsStandIn,
): Promise<{ app: BenchApp; keys: string[] }> {
  const app = await newApp(services);
  await saveApnsKey(services, app.id, 'both', apns.credentials);
  const { teamId } = required(await findApp(services.db, app.id), 'the app');
  const keys = Array.from({ length: API_KEYS }, () => createApiKey(services.db, teamId, { name: 'Pushes' }));
  return { app, keys: await Promise.all(keys) };
}

/** Each is on a device of its own, and all have one reference. Returns their ids. */
async function startActivities({ sql, server, app }: Setup): Promise<string[]> {
  const ids = Array.from({ length: ACTIVITIES }, () => randomUUID());
  const event = {
    id: '<id>',
    at: '<at>',
    type: 'activity',
    kind: 'Bench',
    state: 'started',
    reference: REFERENCE,
    pushToken: 'ab'.repeat(80),
  };
  await sendOnce(
    server.port,
    ids.map((id) => ({
      sdkKey: app.sdkKey,
      body: JSON.stringify({ device: { id }, events: [{ ...event, activityId: id }] }),
    })),
  );
  await new Client(server, app).settle();
  // Autovacuum would have done this for an app that is not brand new.
  await sql`analyze activities, push_tokens`;
  return ids;
}

/** Times `work` until the queue is empty, and counts the pushes that the stand-in took meanwhile. */
async function sending<T>(
  { sql, app, apns }: Setup,
  work: () => Promise<T>,
): Promise<{ ms: number; value: T; sent: number }> {
  let sent = 0;
  apns.answer = () => (sent++, [200]);
  const { ms, value } = await timed(async () => {
    const result = await work();
    const queued = (): Promise<readonly unknown[]> => sql`
      select from pushes where app_id = ${app.id} and status = 'queued' and due_at is not null limit 1`;
    while ((await queued()).length > 0) await sleep(20);
    return result;
  });
  return { ms, value, sent };
}

/** Counts only what reached the stand-in, so a push that was superseded adds nothing. */
async function apiRate(setup: Setup, posts: Post[], seconds: number): Promise<number> {
  const used = await watchProcessor(setup.server, setup.sql);
  const {
    ms,
    value: answers,
    sent,
  } = await sending(setup, () => postAtPeak(setup.server.port, posts, seconds));
  const costs = Object.entries(used?.() ?? {}).map(([part, time]) => `${part} ${count((1e6 * time) / sent)}`);
  progress(
    `Tessera queued ${count(answers)} pushes, and sent ${count(sent)} in ${duration(ms)}.` +
      (used ? ` µs a push: ${costs.join(', ')}.` : ''),
  );
  return (1000 * sent) / ms;
}

async function measureReference(setup: Setup): Promise<Result> {
  const { server, app } = setup;
  async function post(): Promise<void> {
    const response = await fetch(`${server.url}/api/v1/apps/${app.id}/references/${REFERENCE}/pushes`, {
      method: 'POST',
      headers: { authorization: `Bearer ${app.apiKey}` },
      body: BODY,
    });
    assert.equal(response.status, 202, await response.text());
  }
  const { ms, value: answer, sent } = await sending(setup, () => timed(post));
  assert.equal(sent, ACTIVITIES);
  return {
    measure: `One reference with ${count(ACTIVITIES)} activities, until APNs has all`,
    tessera: duration(ms),
    beside: `Answered in ${duration(answer.ms)}`,
    figure: `${count((1000 * sent) / ms)}/s`,
  };
}

/** Several jobs for each activity, as the backlog after an outage would be. */
async function relayRate(setup: Setup): Promise<number> {
  const { sql, app } = setup;
  const {
    ms,
    value: filling,
    sent,
  } = await sending(setup, () =>
    timed(
      async () => sql`
      insert into pushes (app_id, id, target, device, debug, kind, event, status, payload, priority, due_at, created_at)
      select app_id, gen_random_uuid(), target, device, false, kind, 'update', 'queued', ${`{"aps":${BODY}}`}, 10, clock_timestamp(), clock_timestamp()
      from generate_series(1, ${ROUNDS}::int) as round, push_tokens where app_id = ${app.id} order by round`,
    ),
  );
  assert.equal(sent, ROUNDS * ACTIVITIES);
  return (1000 * sent) / (ms - filling.ms);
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
