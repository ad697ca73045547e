import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { ApnsStandIn, type Received, type Reply } from '@/bench/apns-stand-in';
import { activity, type AppClient, at, newApp, startServer, tap, type TestServer, withSql } from './support';

let apns: ApnsStandIn, server: TestServer, app: AppClient, received: Received[];
const soon = { timeout: 15_000 };

function answerWith(reply: (push: Received) => Reply | Promise<Reply>) {
  apns.answer = (push) => (received.push(push), reply(push));
}

/** Keeps the next push unanswered, until the returned function is called. */
function holdNext() {
  let release: (reply: Reply) => void = () => undefined;
  const held = [new Promise<Reply>((resolve) => (release = resolve))];
  answerWith(() => held.pop() ?? [200]);
  return release;
}

beforeAll(async () => {
  apns = await new ApnsStandIn().listen();
  server = await startServer({ TESSERA_APNS_URL: apns.url });
});
afterAll(async () => {
  await server.stop();
  apns.close();
});
beforeEach(async () => {
  [app, received] = [await newApp({ server }), []];
  answerWith(() => [200]);
  await app.api('PUT', '/apns', apns.credentials);
  await app.send('phone', [activity(at(1), { pushToken: '<AB12 CD34>', pushEnvironment: 'sandbox' })]);
});

const push = (fields: object = {}, id = 'a1') =>
  app.api('POST', `/activities/${id}/pushes`, { event: 'update', state: {}, ...fields });
const read = async ({ body }) => (await app.api('GET', `/pushes/${body.id}`)).body;
async function outcome(queued) {
  await expect.poll(async () => (await read(queued)).status, soon).not.toBe('queued');
  return read(queued);
}
const states = () => received.map(({ aps }) => aps['content-state']);

test('the key is checked, forgiven its line breaks, and never returned', async () => {
  const { key, ...ids } = apns.credentials;
  expect((await app.api('PUT', '/apns', { ...ids, key: key.replaceAll('\n', '\\n') })).body).toEqual({
    ...ids,
    refusals: {},
  });
  expect((await app.api('GET', '/apns')).body).toEqual({ ...ids, refusals: {} });
  expect((await app.api('PUT', '/apns', { ...ids, key: key.slice(0, 90) })).body.error.field).toBe('key');
  expect(
    JSON.stringify(await withSql(String(server.databaseUrl), (sql) => sql`select * from apns_keys`)),
  ).not.toContain(key.slice(30, 60));
});

test('an update reaches APNs with Swift dates, and a tap after it is counted', async () => {
  const date = '2026-01-01T00:00:00Z';
  const queued = await push({
    state: { stops: [{ eta: { $date: date } }] },
    staleDate: date,
    priority: 5,
    alert: { title: 'Soon', body: '🛵' },
  });
  expect([queued.status, (await outcome(queued)).status]).toEqual([202, 'accepted']);
  expect(received).toMatchObject([
    { token: 'ab12cd34', headers: { 'apns-priority': '5', 'apns-id': queued.body.id } },
  ]);
  expect(received[0].aps).toEqual({
    timestamp: expect.closeTo(Date.now() / 1000, -2),
    event: 'update',
    'content-state': { stops: [{ eta: 788918400 }] },
    'stale-date': 1767225600,
    alert: { title: 'Soon', body: '🛵' },
  });

  const tapIn = (minutes: number) =>
    tap(Date.now() + minutes * 60_000, { kind: 'Delivery', activityId: 'a1' });
  await app.send('phone', [tapIn(-1), tapIn(4), tapIn(6)]);
  const own = { id: randomUUID(), activityId: 'b', at: at(1), status: 'failed', reason: 'BadDeviceToken' };
  expect((await app.api('POST', '/push-outcomes', { outcomes: [own, own] })).body).toEqual({
    accepted: 1,
    duplicates: 1,
  });
  expect((await app.api('GET', `/insights/pushes?to=${at(-1).slice(0, 10)}`)).body).toMatchObject({
    totals: { accepted: 1, failed: 1, tapsAfter: 1 },
    failures: [{ reason: 'BadDeviceToken', pushes: 1, remedy: expect.stringContaining('sandbox') }],
  });
  expect((await app.api('GET', '/events')).text + server.output()).not.toMatch(/ab12 ?cd34/i);
});

test('what cannot be sent is refused before it is queued', async () => {
  expect((await push({ state: { text: 'é'.repeat(2020) } })).status).toBe(413);
  expect((await push({ state: { eta: { $date: '2026-01-01T00:00:00' } } })).body.error.message).toContain(
    'ambiguous',
  );
  expect((await push({}, 'unknown')).body.error.message).toContain('no push token');
  expect((await outcome(await push({ state: { text: 'é'.repeat(2000) } }))).status).toBe('accepted');
  expect(received).toHaveLength(1);
});

test('an Idempotency-Key gives one push, also after the activity has ended', async () => {
  const send = async (event: string) => {
    const headers = { authorization: `Bearer ${app.apiKey}`, 'idempotency-key': 'once' };
    const response = await fetch(`${app.url}/api/v1/apps/${app.appId}/activities/a1/pushes`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ event, state: {} }),
    });
    return { status: response.status, body: await response.json() };
  };
  const answers = await Promise.all([send('end'), send('end'), send('end')]);
  await outcome(answers[0]);
  expect(new Set([...answers, await send('end')].map(({ body }) => body.id))).toEqual(
    new Set([answers[0].body.id]),
  );
  expect([(await send('update')).status, received.length]).toEqual([409, 1]);
});

test('a newer update replaces a waiting one, and nothing overtakes an end', async () => {
  const release = holdNext();
  const first = await push({ state: { n: 1 } });
  await expect.poll(states, soon).toHaveLength(1);
  const [second, end] = [await push({ state: { n: 2 } }), await push({ event: 'end', state: { n: 3 } })];
  expect((await push({ state: { n: 4 } })).body.error.message).toContain('has ended');
  release([503, 'ServiceUnavailable']);
  expect((await Promise.all([first, second, end].map(outcome))).map(({ status }) => status)).toEqual([
    'superseded',
    'superseded',
    'accepted',
  ]);
  expect(states()).toEqual([{ n: 1 }, { n: 3 }]);
});

test('the newest token wins, and a late one revives no ended activity', async () => {
  await app.send('phone', [
    activity(at(1, '13:00:00'), { state: 'ended' }),
    activity(at(1, '14:00:00'), { activityId: 'b', pushToken: 'bb02' }),
  ]);
  await app.send('phone', [
    activity(at(1, '12:30:00'), { pushToken: 'aa01' }),
    activity(at(1, '13:30:00'), { activityId: 'b', pushToken: 'bb01' }),
  ]);
  expect((await push()).status).toBe(409);
  await outcome(await push({}, 'b'));
  expect(received.map(({ token }) => token)).toEqual(['bb02']);
});

test('a 410 retires a token, unless it was registered again since', async () => {
  for (const [since, next] of [
    [at(2), 202],
    [at(1, '13:00:00'), 409],
  ] as const) {
    answerWith(() => [410, 'Unregistered', Date.parse(since)]);
    expect(await outcome(await push())).toMatchObject({
      status: 'failed',
      reason: 'Unregistered',
      attempts: 1,
    });
    const again = await push();
    expect(again.status).toBe(next);
    if (next === 202) await outcome(again);
  }
});

test('a refused key stops pushes and keeps the tokens, until one is entered again', async () => {
  await app.api('PUT', '/apns', { ...apns.credentials, key: new ApnsStandIn().credentials.key });
  expect((await outcome(await push())).reason).toBe('InvalidProviderToken');
  expect((await push()).body.error.message).toContain('refused');
  await app.api('PUT', '/apns', apns.credentials);
  expect((await outcome(await push())).status).toBe('accepted');
});

test('an activity starts on a device, whose tokens go when it is erased', async () => {
  const registration = {
    id: randomUUID(),
    type: 'pushToStart',
    at: at(1),
    kind: 'Delivery',
    pushToken: 'ee01',
  };
  expect(await app.send('phone', [registration])).toEqual({ accepted: 1, duplicates: 0, rejected: [] });
  const start = () =>
    app.api('POST', '/devices/phone/activities', {
      kind: 'Delivery',
      attributes: { order: 7 },
      state: {},
      alert: { title: 'Ordered' },
    });
  await outcome(await start());
  expect(received).toMatchObject([
    { token: 'ee01', aps: { event: 'start', 'attributes-type': 'Delivery', attributes: { order: 7 } } },
  ]);

  await app.api('DELETE', '/devices/phone');
  expect([(await start()).status, (await push()).status]).toEqual([409, 409]);
  await app.settle();
  const left = await withSql(
    String(server.databaseUrl),
    (sql) =>
      sql`select from push_tokens where app_id = ${app.appId} union all select from pushes where app_id = ${app.appId}`,
  );
  expect(left).toHaveLength(0);
});

test('jobs survive kill -9, and keep their order', async () => {
  holdNext();
  await push({ state: { n: 1 } });
  await expect.poll(states, soon).toHaveLength(1);
  const end = await push({ event: 'end', state: { n: 2 } });
  await server.stop('SIGKILL');
  // In place of waiting for the dead server's claim to run out.
  await withSql(String(server.databaseUrl), (sql) => sql`update pushes set due_at = now() where sending`);
  // Apple limits new provider tokens for each connection, and the stand-in for all.
  apns.providerTokens.clear();
  server = await startServer(server.env);
  expect((await outcome(end)).status).toBe('accepted');
  expect(states()).toEqual([{ n: 1 }, { n: 1 }, { n: 2 }]);
});
