// A download ends with the access that began it.
import { once } from 'node:events';
import { get, request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createApiKey, findApiKeys, revokeApiKey } from '@/server/accounts/keys/api-keys';
import { type AppClient, at, newApp, tap } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

const EVENTS = 8000;

let dashboard: Dashboard, app: AppClient;

/** Each event is sent small and exported large, so that the file is far more than the sockets' buffers hold. */
beforeAll(async () => {
  [dashboard, app] = await Promise.all([openDashboard(), newApp()]);
  const config = Object.fromEntries(Array.from({ length: 12 }, (_, key) => [`key${key}`, '東'.repeat(64)]));
  const link = await app.issueLink({ destination: 'myapp://a', kind: 'A', config });
  for (let sent = 0; sent < EVENTS; sent += 200)
    await app.send(
      'phone',
      Array.from({ length: 200 }, () => tap(at(1), { url: link.url })),
    );
});
afterAll(() => dashboard.close());

async function begin(path: string) {
  const { db } = dashboard.services;
  const key = await createApiKey(db, app.teamId, { name: 'Export' });
  const headers = { authorization: `Bearer ${key}` };
  const [response] = await once(get(`${app.url}/api/v1/apps/${app.appId}${path}`, { headers }), 'response');
  expect(response.statusCode).toBe(200);
  return { keyId: (await findApiKeys(db, [key]))[0].id, read: () => text(response) };
}

test.each(['/events', '/events?format=csv&end=true', '/devices/phone'])(
  '%s is cut when its key is revoked',
  async (path) => {
    const { keyId, read } = await begin(path);
    await revokeApiKey(dashboard.services.db, app.teamId, keyId);
    await expect(read()).rejects.toMatchObject({ code: 'ECONNRESET' });
  },
);

test('an export is cut when its key expires, and one with another key is whole', async () => {
  const [cut, whole] = [await begin('/events'), await begin('/events')];
  await dashboard.services.sql`update api_keys set expires_at = now() where id = ${cut.keyId}`;
  await expect(cut.read()).rejects.toMatchObject({ code: 'ECONNRESET' });
  expect((await whole.read()).trim().split('\n')).toHaveLength(EVENTS);
});

test('over HTTP/1.0, where a close would look like the end, the connection is reset', async () => {
  const { db } = dashboard.services;
  const key = await createApiKey(db, app.teamId, { name: 'Export' });
  const socket = connect(Number(new URL(app.url).port), '127.0.0.1');
  socket.write(`GET /api/v1/apps/${app.appId}/events HTTP/1.0\r\nAuthorization: Bearer ${key}\r\n\r\n`);
  await once(socket, 'readable');
  await revokeApiKey(db, app.teamId, (await findApiKeys(db, [key]))[0].id);
  await expect(text(socket)).rejects.toMatchObject({ code: 'ECONNRESET' });
});

/** The real report, with `alter` run before it is handed back. */
function afterReport(alter: (report: { rows: object[] }) => unknown) {
  const { reports } = dashboard.services;
  const run = reports.run.bind(reports);
  const spy = vi.spyOn(reports, 'run').mockImplementation(async (...task) => {
    const report = await run(...task);
    await alter(report);
    return report;
  });
  onTestFinished(() => spy.mockRestore());
}

const asked = () => ({ appId: app.appId, query: 'metrics=taps&by=kind' });

test("the dashboard's report is refused if the membership ends while it is made", async () => {
  const { id, call } = await dashboard.person({ teamId: app.teamId });
  afterReport(() => dashboard.services.sql`delete from memberships where user_id = ${id}`);
  expect((await call('reports.run', asked())).status).toBe(404);
});

test("the dashboard's report is cut if the session ends while it is sent", async () => {
  const { id, headers } = await dashboard.person({ teamId: app.teamId });
  afterReport(({ rows }) => rows.push({ kind: 'a'.repeat(30e6) }));
  const served = once(dashboard.server, 'request');
  const asking = request(`${dashboard.url}/api/trpc/reports.run`, {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
  });
  const [response] = await once(asking.end(JSON.stringify(asked())), 'response');
  expect(response.statusCode).toBe(200);
  const closed = once((await served)[1], 'close');
  await dashboard.services.sql`delete from sessions where user_id = ${id}`;
  await closed;
  await expect(text(response)).rejects.toMatchObject({ code: 'ECONNRESET' });
});
