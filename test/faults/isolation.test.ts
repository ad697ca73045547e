// One team's exports and reports, however many and however slowly read, cost other teams nothing.
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createShareLink } from '@/server/accounts/keys/share-links';
import { duck } from '@/server/storage/duckdb/sql';
import { type AppClient, at, newApp, startServer, tap, type TestServer, withSql } from '../support';
import { openDashboard } from '../support/dashboard';
import { post, serverFor, servicesFor, SOON, times } from './load';

const TAPS = 30_000;
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=512' };

let server: TestServer, heavy: AppClient, calm: AppClient;

beforeAll(async () => {
  server = await startServer({ ...SMALL_HEAP, TESSERA_STALL_SECONDS: '3600' });
  [heavy, calm] = [await newApp({ server }), await newApp({ server })];
  const longTap = (number: number) =>
    tap(at(1 + (number % 3)), {
      ...Object.fromEntries(['kind', 'region', 'variant'].map((label) => [label, 'z'.repeat(200)])),
      config: {
        first: `${number}`.padEnd(480, 'x'),
        ...Object.fromEntries(times(3, (key) => [key, 'y'.repeat(500)])),
      },
    });
  for (let sent = 0; sent < TAPS; sent += 300)
    await heavy.send(
      `phone${sent}`,
      times(300, (index) => longTap(sent + index)),
    );
  await calm.send('phone', [tap(at(1))]);
  await vi.waitUntil(
    async () => (await heavy.api('GET', '/report?metrics=taps')).body.meta.pendingEvents === 0,
    { timeout: 120_000, interval: 500 },
  );
});
afterAll(() => server.stop());

/** Takes the head of the answer, and none of its body. */
async function stall(app: AppClient, path: string): Promise<IncomingMessage> {
  const headers = { authorization: `Bearer ${app.apiKey}` };
  const request = get(`${app.url}/api/v1/apps/${app.appId}${path}`, { headers, agent: false });
  onTestFinished(() => void request.destroy());
  const [response] = await once(request, 'response');
  return response.on('error', () => undefined);
}

const statusesOf = (responses: IncomingMessage[]) => responses.map(({ statusCode }) => statusCode).sort();

async function expectServed(app: AppClient) {
  expect((await post(app, [tap(at(1))])).status).toBe(200);
  expect((await app.report({ metrics: 'taps' })).totals.taps).toBe((await app.exportEvents()).length);
}

test('of 45 exports that nobody reads, 3 begin and the rest get a 429', async () => {
  const formats = ['ndjson', 'csv', 'ndjson&after=start'];
  const asking = Promise.all(times(45, (index) => stall(heavy, `/events?format=${formats[index % 3]}`)));
  await expectServed(calm);
  const responses = await asking;
  expect(statusesOf(responses)).toEqual([...times(3, () => 200), ...times(42, () => 429)]);
  const refused = responses.find(({ statusCode }) => statusCode === 429);
  expect(refused.headers['retry-after']).toBe('5');
  expect(JSON.parse(await text(refused)).error.message).toContain('A team runs 3 exports at a time');
  await expectServed(calm);

  // The limit is the team's, whatever the app or the key, and a reader who leaves gives the place up.
  const sibling = await newApp({ server, teamId: heavy.teamId });
  const waiting = sibling.api('GET', '/events');
  responses.find(({ statusCode }) => statusCode === 200).destroy();
  expect((await waiting).status).toBe(200);
});

test('short exports past the limit wait their turn', async () => {
  const answers = await Promise.all(times(12, () => calm.api('GET', '/events')));
  expect(answers.map(({ status }) => status)).toEqual(times(12, () => 200));
});

test('large reports that nobody reads are refused once two are unsent', async () => {
  const path = '/report?metrics=taps&by=config.first&format=csv';
  const responses = [];
  for (let count = 0; count < 3; count++) responses.push(await stall(heavy, path));
  expect(statusesOf(responses)).toEqual([200, 200, 429]);
  await expectServed(calm);
  expect((await heavy.api('GET', '/report?metrics=taps')).status).toBe(200);

  expect((await text(responses[0])).trim().split('\n')).toHaveLength(TAPS + 1);
  await expect.poll(async () => (await stall(heavy, path)).statusCode, SOON).toBe(200);
});

test('an answer whose labels would fill the heap is refused, and can be paged', async () => {
  // Few of these labels are distinct, but each row repeats them.
  const path = '/report?metrics=taps&by=config.first,kind,region,variant&format=csv';
  const { status, body } = await heavy.api('GET', path);
  expect([status, body.error.field]).toEqual([422, 'limit']);
  expect((await heavy.api('GET', `${path}&limit=10`)).status).toBe(200);
});

test('a report that is larger than its memory spills or is refused, and events are stored meanwhile', async () => {
  const env = { DATABASE_URL: server.databaseUrl, TESSERA_ROLES: 'ingest', TESSERA_QUERY_MEGABYTES: '100' };
  const small = await serverFor(env);
  const path = '/report?metrics=taps,tapDevices&by=hour,config,kind,region,variant&sort=config&limit=10';
  const [{ status, body }] = await Promise.all([
    heavy.via(small).api('GET', path),
    expectServed(calm.via(small)),
  ]);
  if (status === 200) expect(body).toMatchObject({ totals: { taps: TAPS }, meta: { totalRows: TAPS } });
  else expect([status, body.error.message]).toEqual([422, expect.stringContaining('split by less')]);
  expect((await heavy.via(small).report({ metrics: 'taps' })).totals).toEqual({ taps: TAPS });
  expect(small.output()).not.toContain('"level":');

  // One list cannot spill.
  const { storage } = await servicesFor(server, env);
  await expect(
    storage.session((session) => session.run(duck`select len(list(range)) from range(100_000_000)`)),
  ).rejects.toMatchObject({ code: 'invalid', message: expect.stringContaining('hold in memory') });
});

test('a reader who has stalled is cut off, which frees the place', async () => {
  const app = heavy.via(
    await serverFor({ ...SMALL_HEAP, DATABASE_URL: server.databaseUrl, TESSERA_STALL_SECONDS: '1' }),
  );
  const stalled = await Promise.all(times(3, () => stall(app, '/events')));
  // Each of these starts only once one of those has been cut.
  await expect
    .poll(async () => statusesOf(await Promise.all(times(3, () => stall(app, '/events')))), SOON)
    .toEqual([200, 200, 200]);
  await expect(text(stalled[0])).rejects.toMatchObject({ code: 'ECONNRESET' });
});

/** Runs `work` while every statement on the table waits. */
const whileLocked = <T>(table: string, work: () => Promise<T>) =>
  withSql(server.databaseUrl, (sql) =>
    sql.begin(async (locker) => {
      await locker`lock ${locker(table)}`;
      return { result: await work() };
    }),
  ).then(({ result }) => result);

test('events are stored while every other connection is taken', async () => {
  const { held } = await whileLocked('experiments', async () => {
    const held = times(30, () => heavy.api('GET', '/experiments'));
    const blocked = () =>
      withSql(
        server.databaseUrl,
        (sql) => sql`select from pg_locks where not granted and relation = 'experiments'::regclass`,
      );
    await expect.poll(async () => (await blocked()).length, SOON).toBeGreaterThanOrEqual(8);
    expect((await post(await newApp({ server }), [tap(at(1))])).status).toBe(200);
    return { held };
  });
  await Promise.all(held);
});

/** The dashboard's API in this process, where a report on the team's apps takes until `release`. */
async function withSlowReports(teamId: string) {
  const dashboard = await openDashboard({ DATABASE_URL: server.databaseUrl });
  onTestFinished(() => dashboard.close());
  const { reports, sql } = dashboard.services;
  const ids = (await sql`select id from apps where team_id = ${teamId}`).map(({ id }) => id);
  const runInTurn = reports['runInTurn'].bind(reports);
  const slow = { running: 0, release: undefined as () => void };
  const released = new Promise<void>((resolve) => (slow.release = resolve));
  reports['runInTurn'] = async (app, query) => {
    if (ids.includes(app.id) && query.metrics.includes('goals'))
      await reports['read'](app, () => (slow.running++, released));
    return runInTurn(app, query);
  };
  return { dashboard, slow };
}

const ask = ({ appId }: AppClient, metric: string) => ({ appId, query: `metrics=${metric}` });

test("costly reports on many apps of one team leave a turn for another team's", async () => {
  const first = await newApp({ server });
  const apps = await Promise.all(times(6, () => newApp({ server, teamId: first.teamId })));
  const { dashboard, slow } = await withSlowReports(first.teamId);
  const [member, other] = await Promise.all([first, calm].map(({ teamId }) => dashboard.person({ teamId })));

  const costly = times(103, (index) => member.call('reports.run', ask(apps[index % 6], 'goals')));
  expect(await Promise.race(costly)).toMatchObject({
    status: 429,
    message: expect.stringContaining("team's"),
  });
  expect((await other.call('reports.run', ask(calm, 'taps'))).status).toBe(200);
  expect(slow.running).toBe(2);
  slow.release();
  expect((await Promise.all(costly)).filter(({ status }) => status === 200)).toHaveLength(102);
});

test("a share link has one turn at a time, and leaves a turn for the team's members", async () => {
  const app = await newApp({ server });
  const { dashboard, slow } = await withSlowReports(app.teamId);
  const member = await dashboard.person({ teamId: app.teamId });
  const link = await createShareLink(dashboard.services, Number(app.appId), 'Popular');
  const guest = dashboard.caller({ 'x-tessera-share': link.slice(-40) });

  const costly = times(102, () => guest('reports.run', ask(app, 'goals')));
  expect(await Promise.race(costly)).toMatchObject({
    status: 429,
    message: expect.stringContaining('share link'),
  });
  expect((await member.call('reports.run', ask(app, 'taps'))).status).toBe(200);
  expect(slow.running).toBe(1);
  slow.release();
  expect((await Promise.all(costly)).filter(({ status }) => status === 200)).toHaveLength(101);
});
