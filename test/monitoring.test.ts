import { expect, onTestFinished, test } from 'vitest';
import { at, newApp, request, sharedServer, startServer, tap, withSql } from './support';

const TOKEN = 'a-token-for-the-scraper';

test('metrics are off without a token', async () => {
  expect((await request(`${sharedServer().url}/api/metrics`, 'GET', TOKEN)).status).toBe(404);
});

test('a server prints one plain line, and JSON otherwise', async () => {
  const server = await startServer({ TESSERA_ROLES: 'ingest' });
  onTestFinished(() => server.stop());
  const app = await newApp({ server });
  await withSql(server.databaseUrl, (sql) => sql`alter table api_keys rename to gone`);
  expect((await app.api('GET', '')).status).toBe(500);
  await server.stop();

  const [plain, ...logged] = server.output().trim().split('\n');
  expect(plain).toBe(`Tessera is running at ${server.url}`);
  expect(logged.map((line) => JSON.parse(line))).toMatchObject([{ level: 50, msg: 'A request failed' }]);
});

test('metrics take only their token, and count events, refusals and the backlog', async () => {
  const server = await startServer({ TESSERA_METRICS_TOKEN: TOKEN, TESSERA_ROLES: 'ingest' });
  onTestFinished(() => server.stop());
  const app = await newApp({ server });
  const scrape = (key) => request(`${server.url}/api/metrics`, 'GET', key);
  for (const key of [undefined, app.apiKey, `${TOKEN}x`]) expect((await scrape(key)).status).toBe(401);

  const repeated = tap(at(1));
  await app.send('phone', [repeated, tap(at(2)), { type: 'nonsense' }]);
  await app.send('phone', [repeated]);
  await withSql(
    server.databaseUrl,
    (sql) => sql`update event_queue set created_at = now() - interval '1 hour'`,
  );

  const { text } = await scrape(TOKEN);
  expect(text.split('\n').filter((line) => line.startsWith('tessera_'))).toEqual([
    'tessera_events_accepted_total 2',
    'tessera_events_duplicate_total 1',
    'tessera_events_rejected_total{code="invalid"} 1',
    'tessera_requests_refused_total{code="unauthenticated"} 3',
    'tessera_database_up 1',
    'tessera_database_workers_down 0',
    'tessera_fold_pending_events 2',
    expect.stringMatching(/^tessera_fold_lag_seconds 36\d\d\b/),
    'tessera_ready 1',
  ]);
  expect(text).toContain('process_resident_memory_bytes');
});

test('a server stops being ready once a newer one has migrated, and stays healthy', async () => {
  const server = await startServer({ TESSERA_ROLES: 'ingest' });
  onTestFinished(() => server.stop());
  const statusOf = async (path) => (await request(server.url + path, 'GET')).status;
  expect(await statusOf('/api/ready')).toBe(200);
  await withSql(
    server.databaseUrl,
    (sql) => sql`insert into tessera_migrations (version, hash) values (9999, 'later')`,
  );
  expect([await statusOf('/api/ready'), await statusOf('/api/health')]).toEqual([503, 200]);
});
