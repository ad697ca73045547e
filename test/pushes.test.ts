import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { ApnsStandIn, type Received, type Reply } from '@/bench/apns-stand-in';
import { Outages } from '@/server/platform/outages';
import { expirePushes } from '@/server/push/expire';
import {
  activity,
  type AppClient,
  at,
  day,
  newApp,
  startServer,
  tap,
  type TestServer,
  withSql,
} from './support';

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

test('a sound beside the alert reaches APNs, and an unknown field is refused by its name', async () => {
  expect(await push({ badge: 1 })).toMatchObject({ status: 422, body: { error: { field: 'badge' } } });
  await outcome(await push({ alert: { title: 'Soon' }, sound: 'chime.aiff' }));
  expect(received).toMatchObject([{ aps: { alert: { title: 'Soon', sound: 'chime.aiff' } } }]);
});

test("deleting an activity's events takes it off the list, with its token and its reference", async () => {
  const now = Date.now();
  await app.send('phone', [
    activity(now, { activityId: 'gone', kind: 'Ride', pushToken: 'aa01', reference: 'order' }),
    activity(now, { activityId: 'kept', pushToken: 'aa02', reference: 'order' }),
  ]);
  await app.api('POST', '/deletions', { from: day(1), to: day(-1), filters: { kind: ['Ride'] } });
  await app.settle();
  const { activities } = (await app.api('GET', '/devices/phone/activities')).body;
  expect(activities.map(({ activityId }) => activityId)).not.toContain('gone');
  const { pushes } = (await app.api('POST', '/references/order/pushes', { event: 'update', state: {} })).body;
  expect(pushes).toMatchObject([{ activityId: 'kept' }]);
  await outcome({ body: pushes[0] });
  expect((await push({}, 'gone')).status).toBe(409);
  const tokens = await withSql(
    String(server.databaseUrl),
    (sql) => sql`select token from push_tokens where app_id = ${app.appId} order by token`,
  );
  expect(tokens.map(({ token }) => token)).toEqual(['aa02', 'ab12cd34']);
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
  await app.send('phone', [
    activity(at(4), { activityId: 'old', state: 'ended' }),
    activity(at(5), { activityId: 'old', pushToken: 'cc01' }),
  ]);
  expect([(await push()).status, (await push({}, 'old')).status]).toEqual([409, 409]);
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

test("an environment's own key and bundle id win over those for both", async () => {
  const { key, ...ids } = apns.credentials;
  const beta = { ...ids, bundleId: 'com.example.beta' };
  await app.send('other', [activity(at(1), { activityId: 'live', pushToken: 'cc01' })]);
  await app.api('PUT', '/apns/Sandbox', { ...beta, key });
  expect((await app.api('GET', '/apns/sandbox')).body).toEqual({ ...beta, refusals: {} });
  expect((await app.api('GET', '/apns')).body).toEqual({ ...ids, refusals: {} });
  expect((await app.api('GET', '/apns/production')).body).toBeNull();
  expect((await app.api('GET', '/apns/staging')).body.error.field).toBe('environment');
  // The stand-in knows one bundle id.
  expect((await outcome(await push())).reason).toBe('DeviceTokenNotForTopic');
  expect((await outcome(await push({}, 'live'))).status).toBe('accepted');

  await app.api('PUT', '/apns/sandbox', { ...ids, key: new ApnsStandIn().credentials.key });
  expect((await outcome(await push())).reason).toBe('InvalidProviderToken');
  expect((await app.api('GET', '/apns')).body.refusals).toEqual({});
  await app.api('DELETE', '/apns/sandbox');
  expect((await outcome(await push())).status).toBe('accepted');

  await app.api('PUT', '/apns/sandbox', apns.credentials);
  await app.api('DELETE', '/apns');
  expect((await push({}, 'live')).body.error.message).toContain('no APNs key for production');
  expect((await outcome(await push())).status).toBe('accepted');
});

test('requests that come together are judged one by one', async () => {
  const answers = await Promise.all([
    ...Array.from({ length: 20 }, (_, n) => push({ event: n % 2 ? 'end' : 'update', state: { n } })),
    push({}, 'unknown'),
  ]);
  const queued = answers.filter(({ status }) => status === 202);
  expect(queued.filter(({ body }) => body.event === 'end')).toHaveLength(1);
  expect(answers.filter(({ status }) => status === 409)).toHaveLength(21 - queued.length);
  const accepted = (await Promise.all(queued.map(outcome))).filter(({ status }) => status !== 'superseded');
  expect(received.map(({ headers }) => headers['apns-id']).sort()).toEqual(
    accepted.map(({ id }) => id).sort(),
  );
  expect(received.at(-1).aps.event).toBe('end');
});

describe('references', () => {
  const ORDER = 'café/order 7%';
  const ago = (minutes: number) => Date.now() - minutes * 60_000;
  const running = (activityId: string, fields: object = {}) =>
    activity(ago(1), { activityId, reference: ORDER, ...fields });
  const list = async (device = 'phone') =>
    (await app.api('GET', `/devices/${device}/activities`)).body.activities;
  const inDatabase = (work) => withSql(String(server.databaseUrl), work);
  const outcomeOf = ({ id }) => outcome({ body: { id } });
  const sent = () => received.map(({ token, aps }) => [token, aps.event, aps['content-state'].n]);

  async function pushTo(reference: string, fields: object = {}, key?: string) {
    const response = await fetch(
      `${app.url}/api/v1/apps/${app.appId}/references/${encodeURIComponent(reference)}/pushes`,
      {
        method: 'POST',
        headers: { authorization: `Bearer ${app.apiKey}`, ...(key && { 'idempotency-key': key }) },
        body: JSON.stringify({ event: 'update', state: {}, ...fields }),
      },
    );
    return { status: response.status, ...(await response.json()) };
  }

  async function startByPush(device = 'phone') {
    await app.send(device, [
      { id: randomUUID(), type: 'pushToStart', at: ago(1), kind: 'Delivery', pushToken: 'ee01' },
    ]);
    const start = {
      kind: 'Delivery',
      reference: ORDER,
      attributes: {},
      state: { n: 0 },
      alert: { title: 'Ordered' },
    };
    await outcome(await app.api('POST', `/devices/${device}/activities`, start));
  }

  test('a device lists what is not over, with its reference', async () => {
    const first = activity(ago(9), { activityId: 'number', reference: 7 });
    const { rejected } = await app.send('phone', [
      first,
      activity(ago(8), { activityId: 'none', reference: '' }),
      activity(ago(7), { activityId: 'cleaned', reference: ' cafe\u0301 ' }),
      running('long', { reference: 'é'.repeat(201) }),
      activity(ago(13 * 60), { activityId: 'old', reference: ORDER }),
    ]);
    expect(rejected).toMatchObject([{ index: 3, message: 'reference: is longer than 200 characters' }]);
    await app.send('phone', [{ ...first, state: 'ended', reference: 'duplicate' }]);
    expect(await list()).toEqual(
      [
        ['number', '7'],
        ['none', null],
        ['cleaned', 'café'],
      ].map(([activityId, reference]) => ({ activityId, kind: 'Delivery', reference, state: 'started' })),
    );
    expect(await list('unknown')).toEqual([]);
  });

  test('the list depends on neither order nor batches', async () => {
    const change = fc.record({
      activityId: fc.constantFrom('a', 'b', 'c'),
      minute: fc.integer({ min: 1, max: 3 }),
      state: fc.constantFrom(
        'pending',
        'started',
        'started',
        'updated',
        'updated',
        'stale',
        'ended',
        'dismissed',
      ),
      reference: fc.constantFrom('x', 'y', null, null),
      batch: fc.nat(2),
    });
    const now = Date.now();
    const property = fc.asyncProperty(fc.array(change, { maxLength: 12, size: 'max' }), async (changes) => {
      const device = randomUUID();
      const events = changes.map(({ minute, ...fields }) => activity(now - minute * 60_000, fields));
      for (const batch of [0, 1, 2])
        await app.send(
          device,
          events.filter((event) => event.batch === batch),
        );
      events.sort((a, b) => b.at - a.at || (a.id < b.id ? 1 : -1));
      const expected = ['a', 'b', 'c'].flatMap((activityId) => {
        const own = events.filter((event) => event.activityId === activityId);
        if (own.length === 0 || own.some(({ state }) => ['ended', 'dismissed'].includes(state))) return [];
        const reference = own.find((event) => event.reference)?.reference ?? null;
        return { activityId, kind: 'Delivery', reference, state: own[0].state };
      });
      expect((await list(device)).sort((a, b) => a.activityId.localeCompare(b.activityId))).toEqual(expected);
    });
    await fc.assert(property, { seed: 7, numRuns: 20, endOnFailure: true });
  });

  test('a push reaches every running activity with the reference, once for each Idempotency-Key', async () => {
    expect(await pushTo(ORDER, {}, 'early')).toEqual({ status: 202, pushes: [] });
    await app.send('phone', [
      running('one', { pushToken: '01' }),
      running('ended', { state: 'ended', at: ago(2) }),
      running('other', { reference: 'another', pushToken: '03' }),
    ]);
    await app.send('phone', [running('ended', { pushToken: '04' })]);
    await app.send('tablet', [
      running('two', { reference: null, pushToken: '02' }),
      running('two', { at: ago(2) }),
    ]);
    expect((await pushTo(ORDER, {}, 'early')).pushes).toEqual([]);

    const end = () => pushTo(ORDER.normalize('NFD'), { event: 'end', state: { n: 1 } }, 'once');
    const [first, second] = await Promise.all([end(), end()]);
    expect(first.pushes.map(({ activityId }) => activityId).sort()).toEqual(['one', 'two']);
    await Promise.all(first.pushes.map(outcomeOf));
    expect([second, await end()]).toEqual([first, first]);
    expect(sent().sort()).toEqual([
      ['01', 'end', 1],
      ['02', 'end', 1],
    ]);
    expect((await pushTo('another', {}, 'once')).status).toBe(409);
    expect([(await pushTo(ORDER)).pushes, await list('tablet')]).toEqual([[], []]);
  });

  test('an environment without a key fails its own pushes alone', async () => {
    await app.api('DELETE', '/apns');
    await app.send('phone', [
      running('live', { at: ago(2), pushToken: '01' }),
      running('beta', { pushToken: '02', pushEnvironment: 'sandbox' }),
    ]);
    expect((await pushTo(ORDER)).error.message).toContain('no APNs key');
    await app.api('PUT', '/apns/production', apns.credentials);
    const outcomes = await Promise.all((await pushTo(ORDER)).pushes.map(outcomeOf));
    expect(outcomes).toMatchObject([{ status: 'accepted' }, { status: 'failed', reason: 'NoKey' }]);
  });

  test('20,000 activities take one request, and more are refused', async () => {
    // Without tokens, so that the relay sends none of them.
    await app.send('phone', [running('first')]);
    await inDatabase(
      (sql) => sql`
        insert into activities (app_id, device, activity_id, at, event_id, kind, state, reference, ended)
        select ${app.appId}, 1, n::text, now(), gen_random_uuid(), 'Match', 'started', ${ORDER}, false from generate_series(1, 20000) as n`,
    );
    expect(await pushTo(ORDER)).toMatchObject({ status: 413, error: { field: 'reference' } });
    await app.send('phone', [running('first', { state: 'ended' })]);
    expect(new Set((await pushTo(ORDER)).pushes.map(({ activityId }) => activityId)).size).toBe(20_000);
    const { count } = await inDatabase(
      (sql) => sql`delete from pushes where app_id = ${app.appId} and status = 'queued'`,
    );
    expect(count).toBe(20_000);
  });

  test("an update waits for a just-started activity's token, and a newer one replaces it", async () => {
    await app.send('phone', [running('new'), running('older', { at: ago(11), reference: null })]);
    expect((await push({}, 'older')).body.error.message).toContain('no push token');
    const first = await push({ state: { n: 1 } }, 'new');
    expect(first).toMatchObject({ status: 202, body: { status: 'queued', reason: 'AwaitingToken' } });
    const [second] = (await pushTo(ORDER, { state: { n: 2 } })).pushes;
    expect((await read(first)).status).toBe('superseded');
    await app.send('phone', [running('new', { state: 'updated', pushToken: '01' })]);
    expect(await outcomeOf(second)).toMatchObject({ status: 'accepted', reason: null, attempts: 1 });
    expect(sent()).toEqual([['01', 'update', 2]]);
  });

  test('a push fails when no token comes in time, or its activity ends first', async () => {
    await app.send('phone', [running('silent', { at: ago(2) }), running('brief')]);
    const [silent, brief] = (await pushTo(ORDER)).pushes;
    await app.send('phone', [running('brief', { state: 'dismissed', pushToken: '01' })]);
    await inDatabase(
      (sql) => sql`update pushes set waits_until = now() where app_id = ${app.appId} and id = ${silent.id}`,
    );
    expect(await Promise.all([silent, brief].map(outcomeOf))).toMatchObject([
      { status: 'failed', reason: 'NoToken', remedy: expect.stringContaining('10 minutes') },
      { status: 'failed', reason: 'ActivityEnded' },
    ]);
    expect(received).toEqual([]);
  });

  test('an activity that was started by push takes updates before its device has reported it', async () => {
    await app.send('phone', [running('earlier', { state: 'ended', pushToken: '09' })]);
    await startByPush();
    const [first] = (await pushTo(ORDER, { state: { n: 1 } })).pushes;
    const { pushes } = await pushTo(ORDER, { state: { n: 2 } });
    expect(pushes).toEqual([{ id: expect.any(String), activityId: null }]);
    expect((await outcomeOf(first)).status).toBe('superseded');
    await app.send('phone', [
      running('unrelated', { reference: 'another', pushToken: '08' }),
      running('new'),
    ]);
    await app.send('phone', [running('new', { pushToken: '01' })]);
    await outcomeOf(pushes[0]);
    expect(sent()).toEqual([
      ['ee01', 'start', 0],
      ['01', 'update', 2],
    ]);
    expect((await pushTo(ORDER)).pushes).toMatchObject([{ activityId: 'new' }]);
  });

  test.each([
    ['update', [['01', 'update', 2]]],
    ['end', [['01', 'end', 1]]],
  ])('an early %s keeps its place in the order', async (event, last) => {
    await startByPush();
    const early = (await pushTo(ORDER, { event, state: { n: 1 } })).pushes;
    await app.send('phone', [running('new', { pushToken: '01' })]);
    const later = (await pushTo(ORDER, { state: { n: 2 } })).pushes;
    await Promise.all([...early, ...later].map(outcomeOf));
    expect([later.length, sent().slice(-1)]).toEqual([event === 'end' ? 0 : 1, last]);
  });

  test('references go when their device is erased, and otherwise after two days', async () => {
    const holders = () =>
      inDatabase(async (sql) => {
        const rows = await sql`
          select from activities where app_id = ${app.appId} and reference is not null
          union all select from pushes where app_id = ${app.appId} and (reference is not null or status = 'queued')`;
        return rows.length;
      });
    await app.send('tablet', [running('erased')]);
    await startByPush('tablet');
    expect((await pushTo(ORDER)).pushes).toHaveLength(2);
    await app.api('DELETE', '/devices/tablet');
    expect([(await pushTo(ORDER)).pushes, await list('tablet')]).toEqual([[], []]);
    await app.settle();
    expect(await holders()).toBe(0);

    await app.send('phone', [running('kept')]);
    await startByPush();
    const expire = () =>
      inDatabase((sql) => expirePushes({ sql, outages: new Outages() }, new AbortController().signal));
    await expire();
    expect(await holders()).toBe(2);
    await inDatabase(async (sql) => {
      await sql`update activities set at = ${at(3)}, created_at = ${at(3)} where app_id = ${app.appId}`;
      await sql`update pushes set finished_at = ${at(3)} where app_id = ${app.appId}`;
    });
    await expire();
    expect(await holders()).toBe(0);
  });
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
