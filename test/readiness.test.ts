import { afterAll, beforeAll, expect, test } from 'vitest';
import { post, SOON } from './faults/load';
import { at, newApp, request, startServer, tap, withSql } from './support';
import { databaseWithRole } from './support/databases';

const TOKEN = 'a-token-for-the-scraper';
const RECONNECT = `select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = '$role'`;

let database, server, app;
beforeAll(async () => {
  database = await databaseWithRole('grant create on schema public to $role');
  server = await startServer({
    DATABASE_URL: database.url,
    TESSERA_METRICS_TOKEN: TOKEN,
    TESSERA_ROLES: 'ingest',
  });
  app = await newApp({ server });
  await database.admin(`
    create function fail() returns trigger language plpgsql as $$
    begin raise 'as Postgres would say it' using errcode = tg_argv[0]; end $$`);
});
afterAll(() => server.stop());

const ready = () => request(`${server.url}/api/ready`, 'GET');
const metrics = async () => (await request(`${server.url}/api/metrics`, 'GET', TOKEN)).text;
const failing = (table, code, when = 'true') => [
  `create trigger fault before insert on ${table} for each row when (${when}) execute function fail('${code}')`,
  `drop trigger fault on ${table}`,
];

async function expectNotReady(cause, message) {
  await expect.poll(ready, SOON).toMatchObject({ status: 503, text: expect.stringContaining(message) });
  expect(await metrics()).toContain(`tessera_not_ready{cause="${cause}"} 1`);
  await expect.poll(server.output, SOON).toContain(`"cause":"${cause}"`);
}

async function expectRecovery() {
  await expect.poll(ready, SOON).toMatchObject({ status: 200 });
  expect(await metrics()).not.toContain('tessera_not_ready');
  expect((await post(app, [tap(at(1))])).status).toBe(200);
}

test.each([
  ['disk_full', 'disk is full', ...failing('event_ids', '53100')],
  ['failing', 'fails to store events', ...failing('event_queue', 'XX001')],
  [
    'no_privilege',
    'privilege',
    'revoke insert on event_queue from $role',
    'grant insert on event_queue to $role',
  ],
  [
    'no_privilege',
    'privilege',
    'revoke select on storage_states from $role',
    'grant select on storage_states to $role',
  ],
  [
    'missing_table',
    'missing',
    'alter table event_ids rename to gone',
    'alter table gone rename to event_ids',
  ],
  [
    'read_only',
    'read-only',
    'alter role $role set default_transaction_read_only = on',
    'alter role $role reset all',
  ],
])(
  'readiness names %s (%s) while ingest fails, and returns by itself',
  async (cause, message, spoil, mend) => {
    for (const script of [spoil, RECONNECT]) await database.admin(script);
    await expectNotReady(cause, message);
    expect((await post(app, [tap(at(1))])).status).toBeGreaterThanOrEqual(500);
    for (const script of [mend, RECONNECT]) await database.admin(script);
    await expectRecovery();
  },
);

test('a full disk that still has room for one event keeps the server out until a whole commit fits', async () => {
  const [spoil, mend] = failing('event_queue', '53100', 'new.size > 1');
  await database.admin(spoil);
  expect(await post(app, [tap(at(1)), tap(at(1))])).toMatchObject({
    status: 503,
    text: expect.stringContaining('disk is full'),
  });
  await expectNotReady('disk_full', 'disk is full');
  await database.admin(mend);
  await expectRecovery();
});

test('a table that stays locked keeps the server out', async () => {
  await withSql(database.adminUrl, (pool) =>
    pool.begin(async (sql) => {
      await sql`lock event_ids in share mode`;
      await expectNotReady('locked', 'is locked');
    }),
  );
  await expectRecovery();
});

test('its probes leave no row', async () => {
  await ready();
  for (const table of ['event_ids', 'event_queue'])
    expect(await database.admin(`select from ${table} where app_id <> ${app.appId}`)).toHaveLength(0);
});
