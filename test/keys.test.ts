import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { createApiKey, listApiKeys, revokeApiKey } from '@/server/accounts/keys/api-keys';
import { SCOPE_NAMES } from '@/server/accounts/keys/scopes';
import { ROUTES } from '@/server/api/rest';
import { AppClient, at, newApp, request, runCli, sharedServer, tap } from './support';

const guarded = ROUTES.filter(({ access }) => access !== 'public');
const routesFor = (...kinds) => guarded.filter(({ access }) => kinds.includes(access));

function database() {
  const connection = connect(sharedServer().databaseUrl, 1);
  onTestFinished(() => connection.sql.end());
  return connection;
}

async function expectRefused(app, routes, key, status, code) {
  expect(routes).not.toEqual([]);
  for (const { method, path } of routes) {
    const url = app.url + path.replace(':appId', app.appId).replace(/:\w+/g, 'x');
    expect(await request(url, method, key), `${method} ${path}`).toMatchObject({
      status,
      body: { error: { code, message: expect.any(String) } },
    });
  }
}

test('every route but the public ones wants a known key', async () => {
  const app = await newApp();
  for (const key of [undefined, 'nonsense', `${app.sdkKey}x`, `${app.apiKey}x`]) {
    await expectRefused(app, guarded, key, 401, 'unauthenticated');
  }
  expect((await request(`${app.url}/api/v1/apps`, 'GET')).headers.get('www-authenticate')).toBe('Bearer');
  expect((await request(`${app.url}/api/health`, 'GET')).status).toBe(200);
});

test('each kind of key opens only its own routes', async () => {
  const app = await newApp();
  await expectRefused(app, routesFor('team', 'app'), app.sdkKey, 403, 'forbidden');
  await expectRefused(app, routesFor('sdk'), app.apiKey, 403, 'forbidden');
});

test('a route wants its scope, and no other', async () => {
  const app = await newApp();
  const { db } = database();
  for (const scope of SCOPE_NAMES) {
    const key = await createApiKey(db, app.teamId, {
      name: scope,
      scopes: SCOPE_NAMES.filter((each) => each !== scope),
    });
    await expectRefused(
      app,
      guarded.filter((route) => route.scope === scope),
      key,
      403,
      'forbidden',
    );
  }
  const reader = await createApiKey(db, app.teamId, { name: 'Reader', scopes: ['reports:read'] });
  expect((await app.api('GET', '/report?metrics=taps', undefined, reader)).status).toBe(200);
  expect((await app.api('GET', '/events', undefined, reader)).body.error.message).toContain('events:read');
});

test("another team's app or link looks like one that does not exist", async () => {
  const [app, stranger] = [await newApp(), await newApp()];
  await expectRefused(app, routesFor('app'), stranger.apiKey, 404, 'not_found');

  const answerFor = async (id) => (await stranger.api('GET', `/api/v1/apps/${id}/links`)).text;
  for (const id of ['1', '99999999999999', 'abc'])
    expect(await answerFor(id)).toBe(await answerFor(app.appId));
  const link = await app.issueLink({ destination: 'myapp://a', kind: 'A' });
  expect((await stranger.api('DELETE', `/links/${link.id}`)).status).toBe(404);
  expect((await stranger.api('GET', '/api/v1/apps')).body.apps).toMatchObject([{ id: stranger.appId }]);
});

test('an API key is stored hashed, and stops working once revoked', async () => {
  const app = await newApp();
  const { db, sql } = database();
  const [row] = await sql`select * from api_keys where team_id = ${app.teamId}`;
  expect(JSON.stringify(row)).not.toContain(app.apiKey.slice(-12));

  expect((await app.api('GET', '')).status).toBe(200);
  await revokeApiKey(db, app.teamId, (await listApiKeys(db, app.teamId))[0].id);
  expect((await app.api('GET', '')).status).toBe(401);
});

test('a wrong path or method gets an error in the same shape', async () => {
  const app = await newApp();
  for (const path of ['/api/v1/nothing', '/links/%E0%A4', '/links/%00']) {
    expect(await app.api('DELETE', path)).toMatchObject({
      status: 404,
      body: { error: { code: 'not_found' } },
    });
  }
  const { status, headers } = await app.api('GET', '/api/v1/events');
  expect([status, headers.get('allow')]).toEqual([405, 'POST']);
});

const setup = (email, ...flags) =>
  runCli([
    'setup',
    '--email',
    email,
    '--password',
    'a long password',
    '--team',
    'T',
    '--app',
    'A',
    '--json',
    ...flags,
  ]);

test('setup run twice gives the same team and app, and new keys beside the old', async () => {
  const email = `${crypto.randomUUID()}@example.com`;
  const first = JSON.parse((await setup(email, '--timezone', 'europe/berlin')).stdout);
  const second = JSON.parse((await setup(email.toUpperCase())).stdout);
  expect(second).toMatchObject({ teamId: first.teamId, appId: first.appId });
  expect(new Set([first.sdkKey, first.apiKey, second.sdkKey, second.apiKey]).size).toBe(4);

  const apps = [first, second].map((made) => new AppClient(sharedServer().url, made));
  for (const app of apps) await app.send('phone', [tap(at(1))]);
  for (const app of apps) {
    expect(await app.report({ metrics: 'taps' })).toMatchObject({
      totals: { taps: 2 },
      meta: { timezone: 'Europe/Berlin' },
    });
  }
});

test('setup names a bad flag in one line', async () => {
  expect(await setup('owner@example.com', '--timezone', 'BST')).toEqual({
    code: 1,
    stdout: '',
    stderr: 'timezone: must name a time zone, such as Europe/Berlin or UTC\n',
  });
});
