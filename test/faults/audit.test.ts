// A change and its audit entry are stored together, or not at all.
import { expect, onTestFinished, test } from 'vitest';
import { ApnsStandIn } from '@/bench/apns-stand-in';
import { at, day, newApp, runCli, tap } from '../support';
import { openDashboard } from '../support/dashboard';
import { serverFor } from './load';

/** What is written whether or not a request succeeds. */
const BOOKKEEPING = ['attempts', 'journals', 'watched_apps'];

test('when the audit entry cannot be written, nothing is changed', async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const dashboard = await openDashboard({ DATABASE_URL: server.databaseUrl });
  onTestFinished(() => dashboard.close());
  const { sql } = dashboard.services;
  const app = await newApp({ server });
  const { teamId, appId } = app;
  const [owner, other] = [
    await dashboard.person({ teamId }),
    await dashboard.person({ teamId, role: 'viewer' }),
  ];
  await app.send('phone', [tap(at(1))]);
  // A deletion flushes the queue first, which changes tables but no answer.
  await dashboard.services.storage.drain(Number(appId));
  const link = await app.issueLink({ destination: 'myapp://a', kind: 'A' });

  const deletion = { from: day(2), to: day(0) };
  const byKey = (method: string, path: string, body?: object) => () => app.api(method, path, body);
  const byOwner = (path: string, input?: object) => () => owner.call(path, { teamId, appId, ...input });
  const changes = {
    'create an app by key': byKey('POST', '/api/v1/apps', { name: 'Second' }),
    'change settings by key': byKey('PATCH', '', { retentionDays: 30 }),
    'issue a link by key': byKey('POST', '/links', { destination: 'myapp://b', kind: 'B' }),
    'revoke a link by key': byKey('DELETE', `/links/${link.id}`),
    'rotate the signing key by key': byKey('POST', '/signing-keys'),
    'set the APNs key by key': byKey('PUT', '/apns', new ApnsStandIn().credentials),
    'start an experiment by key': byKey('POST', '/experiments', { name: 'E', kind: 'A', arms: ['a', 'b'] }),
    'delete events by key': byKey('POST', '/deletions', deletion),
    'erase a device by key': byKey('DELETE', '/devices/phone'),
    'create a team': () => owner.call('teams.create', { team: 'Second' }),
    'create an app': byOwner('apps.create', { name: 'Third', timezone: 'UTC' }),
    'create an API key': byOwner('keys.createApiKey', { name: 'Key' }),
    'rotate the SDK key': byOwner('keys.rotateSdkKey', { days: 0 }),
    'delete events': byOwner('deletions.create', { deletion }),
    invite: byOwner('teams.invite', { email: 'new@example.com', role: 'viewer' }),
    'hand the team over': byOwner('teams.transfer', { email: other.email }),
    'delete the app': byOwner('apps.delete'),
  };
  const tables = await sql`select tablename from pg_tables where schemaname = 'public' order by 1`;
  async function contents() {
    const all = {};
    for (const { tablename } of tables)
      if (!BOOKKEEPING.includes(tablename))
        all[tablename] =
          await sql`select to_jsonb(t) - 'last_used_at' as row from ${sql(tablename)} t order by 1`;
    return all;
  }

  const before = await contents();
  await sql`alter table audit_entries add constraint broken check (false) not valid`;
  for (const [name, change] of Object.entries(changes))
    expect([name, (await change()).status]).toEqual([name, 500]);
  expect((await byOwner('apps.createSample', { timezone: 'UTC' })()).status).toBe(500);
  expect((await runCli(['cap', '--team', teamId, '--events', '5'], server.env)).code).toBe(1);
  expect(await contents()).toEqual(before);

  await sql`alter table audit_entries drop constraint broken`;
  const entries = async () => (await sql`select from audit_entries`).length;
  for (const [name, change] of Object.entries(changes)) {
    const had = await entries();
    expect([name, (await change()).status < 300, (await entries()) > had]).toEqual([name, true, true]);
  }
});
