import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { checkFloods } from '@/server/analytics/alerts/floods/check-floods';
import { at, day, newApp, runCli, startServer, tap } from './support';
import { openDashboard } from './support/dashboard';

test('status tells who is busy, behind, flooding or disabled, and obeys none of their text', async () => {
  const server = await startServer({ TESSERA_ROLES: 'ingest' });
  const env = { DATABASE_URL: server.databaseUrl };
  const dashboard = await openDashboard(env);
  onTestFinished(() => Promise.all([server.stop(), dashboard.close()]));
  const { sql, storage } = dashboard.services;

  const [flooding, behind] = [await newApp({ server }), await newApp({ server })];
  const name = 'A\u001b[2J\n\u009b31m\u202e\u007f 東京';
  await flooding.update({ name });
  const flood = Array.from({ length: 1000 }, () =>
    tap(at(1), { kind: 'A', config: { [name]: randomUUID() } }),
  );
  await flooding.send({ id: 'a', appVersion: name }, flood);
  await storage.drain(Number(flooding.appId));
  await checkFloods(dashboard.services);
  await behind.send('a', [tap(at(1)), tap(at(2))]);
  await sql`update event_queue set created_at = ${new Date(Date.now() - 300_000).toISOString()}`;
  await sql`update teams set monthly_events = 1000 where id = ${flooding.teamId}`;
  const { email } = await dashboard.person();
  const user = async (command) => (await runCli([command, '--email', email.toUpperCase()], env)).stdout;
  expect(await user('disable-user')).toBe(`${email} is now disabled.\n`);

  const json = (await runCli(['status', '--json'], env)).stdout;
  expect(JSON.parse(json)).toMatchObject({
    events: 1000,
    users: { all: 3, disabled: [email] },
    disk: { databaseBytes: expect.toSatisfy((bytes) => bytes > 1e6), freeBytes: null },
    teams: [
      {
        ...{ id: flooding.teamId, events: 1000, cap: 1000 },
        apps: [
          { name, behind: false, floods: [{ label: `config.${name}`, appVersion: name, from: day(1) }] },
        ],
      },
      { events: 0, apps: [{ id: behind.appId, behind: true, pendingEvents: 2, floods: [] }] },
    ],
  });

  await server.stop();
  const text = (await runCli(['status'], env)).stdout;
  expect(text).toMatch(/^Events +1,000 in/m);
  expect(text.trimEnd().split('\n').slice(-3)).toEqual([
    expect.stringMatching(`^Capped: .*${flooding.teamId}`),
    expect.stringMatching(`^Flooding: .*東京.*${flooding.appId}`),
    expect.stringMatching(`^Behind: .*${behind.appId}.* 2 events pending`),
  ]);
  expect((json + text).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);

  expect(await user('enable-user')).toBe(`${email} can sign in again.\n`);
  expect(await runCli(['disable-user', '--email', 'nobody@example.com'], env)).toMatchObject({
    code: 1,
    stderr: 'There is no account for nobody@example.com.\n',
  });
});
