// Every way in, tried by everyone who should not get through. A new route fails here until it is listed.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { SCOPE_NAMES } from '@/server/accounts/keys/scopes';
import { createShareLink } from '@/server/accounts/keys/share-links';
import { ROUTES } from '@/server/api/rest';
import { dashboardRouter } from '@/server/api/trpc/router';
import { type AppClient, newApp, request } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

/** By the least that a caller must be. A `guest` holds a share link. */
const PROCEDURES = {
  anyone:
    'account.signUp account.acceptInvitation account.requestReset account.resetPassword weeklyMail.stop',
  user: 'account.changePassword account.previewDeletion account.delete teams.create',
  guest:
    'reports.run reports.names reports.dataVersion reports.tapMap reports.tapMapImage insights.run experiments.list experiments.result',
  viewer: `apps.read domains.list keys.sdkKeys links.list links.inspect links.signingKeys live.recent live.progress teams.members teams.usage
    reports.team reports.views weeklyMail.read weeklyMail.set teams.leave`,
  admin: `keys.apnsKeys keys.setApnsKey keys.deleteApnsKey
    apps.create apps.createSample apps.update apps.delete reports.saveTapMap deletions.count deletions.create
    keys.rotateSdkKey keys.revokeSdkKey keys.apiKeys keys.createApiKey keys.revokeApiKey keys.shareLinks keys.createShareLink keys.revokeShareLink
    experiments.create experiments.update experiments.delete reports.saveTapMapImage reports.saveView reports.deleteView
    apps.contents apps.expiry apps.unsignedTaps owners.contents owners.export owners.erase keys.waitingPushes
    domains.register domains.update domains.verify domains.remove
    links.issue links.preview links.rename links.revoke links.rotateSigningKey links.revokeSigningKey
    alerts.testMail alerts.testWebhook
    insights.alertChannels insights.setAlertChannels teams.rename teams.setRole teams.remove teams.invitations teams.invite teams.withdraw teams.audit`,
  owner: 'teams.transfer teams.contents teams.delete',
};

/** `read` is open to a key that has only the scopes that end in :read. */
const REST = {
  public: 'GET /api/health, GET /api/ready, GET /api/v1/openapi.json, GET /api/docs',
  operator: 'GET /api/metrics',
  sdk: 'POST /api/v1/events, GET /api/v1/sdk/links',
  team: 'GET /api/v1/apps, GET /api/v1/report',
  wholeTeam: 'POST /api/v1/apps',
  read: 'GET ~, GET ~/report, GET ~/insights/retention, GET ~/insights/lift, GET ~/insights/experiment, GET ~/insights/goals, GET ~/insights/funnel, GET ~/insights/impact, GET ~/insights/alerts, GET ~/insights/pushes, GET ~/experiments, GET ~/experiments/:experimentId, GET ~/apns, GET ~/apns/:environment, GET ~/events, GET ~/devices/:deviceId, GET ~/users/:userId, GET ~/domains, GET ~/domains/:domainId/apple-app-site-association, GET ~/domains/:domainId/assetlinks.json, GET ~/links, GET ~/signing-keys',
  write:
    'PUT ~/apns, DELETE ~/apns, PUT ~/apns/:environment, DELETE ~/apns/:environment, POST ~/references/:reference/pushes, GET ~/devices/:deviceId/activities, POST ~/activities/:activityId/pushes, POST ~/devices/:deviceId/activities, GET ~/pushes/:pushId, POST ~/push-outcomes, PATCH ~, POST ~/experiments, PATCH ~/experiments/:experimentId, DELETE ~/experiments/:experimentId, POST ~/deletions, DELETE ~/devices/:deviceId, DELETE ~/users/:userId, POST ~/events, POST ~/domains, PUT ~/domains/:domainId, POST ~/domains/:domainId/verify, DELETE ~/domains/:domainId, POST ~/links, PATCH ~/links/:linkId, DELETE ~/links/:linkId, POST ~/signing-keys, DELETE ~/signing-keys/:keyId',
};

const listed = (table: Record<string, string>, separator: RegExp) =>
  Object.entries(table).flatMap(([level, names]) => names.split(separator).map((name) => [name, level]));
const procedures = listed(PROCEDURES, /\s+/);
const routes = listed(REST, /,\s+/).map(([name, level]) => [name.replace('~', '/api/v1/apps/:appId'), level]);

/** Anything but a refusal of the caller means that the gate let them through. */
const outcome = (status: number) => ([401, 403, 404].includes(status) ? status : 'in');

let dashboard: Dashboard, app: AppClient, stranger: AppClient, readOnlyKey: string;

beforeAll(async () => {
  [dashboard, app, stranger] = await Promise.all([openDashboard(), newApp(), newApp()]);
  readOnlyKey = await createApiKey(dashboard.services.db, app.teamId, {
    name: 'Reader',
    scopes: SCOPE_NAMES.filter((scope) => scope.endsWith(':read')),
  });
});
afterAll(() => dashboard.close());

test('every procedure and route is listed', () => {
  // A router holds its parts by name, beside tRPC's own members.
  const served = Object.entries(dashboardRouter)
    .filter(([name]) => !name.startsWith('_'))
    .flatMap(([name, part]) => Object.keys(part).map((procedure) => `${name}.${procedure}`));
  expect(procedures.map(([name]) => name).sort()).toEqual(served.sort());
  expect(routes.map(([name]) => name).sort()).toEqual(
    ROUTES.map(({ method, path }) => `${method} ${path}`).sort(),
  );
});

test.each(procedures)('%s is for: %s', async (path, level) => {
  const { services, caller, person } = dashboard;
  const { teamId, appId } = app;
  const share = async (id: string) =>
    caller({ 'x-tessera-share': (await createShareLink(services, Number(id), 'Test')).slice(-40) });
  const callers = {
    nobody: caller({}),
    sdkKey: caller({ authorization: `Bearer ${app.sdkKey}` }),
    readOnlyKey: caller({ authorization: `Bearer ${readOnlyKey}` }),
    otherGuest: await share(stranger.appId),
    guest: await share(appId),
    otherTeam: (await person({ teamId: stranger.teamId })).call,
    viewer: (await person({ teamId, role: 'viewer' })).call,
    ...(level === 'owner' && { admin: (await person({ teamId, role: 'admin' })).call }),
  };
  const outcomes: Record<string, unknown> = {};
  for (const [who, call] of Object.entries(callers))
    outcomes[who] = outcome((await call(path, { teamId, appId })).status);

  const signedOut = level === 'anyone' ? 'in' : 401;
  expect(outcomes).toEqual({
    nobody: signedOut,
    sdkKey: signedOut,
    readOnlyKey: signedOut,
    otherGuest: signedOut,
    guest: level === 'guest' ? 'in' : signedOut,
    otherTeam: level === 'anyone' || level === 'user' ? 'in' : 404,
    viewer: level === 'admin' || level === 'owner' ? 403 : 'in',
    ...(level === 'owner' && { admin: 403 }),
  });
});

test.each(routes)('%s is for: %s', async (name, level) => {
  const [method, path] = name.split(' ');
  const url = app.url + path.replace(':appId', app.appId).replace(/:\w+/g, randomUUID());
  const sibling = await newApp({ teamId: app.teamId });
  const siblingKey = await createApiKey(dashboard.services.db, app.teamId, {
    name: 'Sibling',
    onlyApp: sibling.appId,
  });
  const viewer = await dashboard.person({ teamId: app.teamId, role: 'viewer' });
  const statusWith = async (key?: string) => outcome((await request(url, method, key)).status);

  const outcomes = {
    nobody: await statusWith(),
    viewer: outcome((await fetch(url, { method, headers: viewer.headers })).status),
    sdkKey: await statusWith(app.sdkKey),
    otherTeam: await statusWith(stranger.apiKey),
    otherApp: await statusWith(siblingKey),
    readOnlyKey: await statusWith(readOnlyKey),
  };
  const expected = {
    public: ['in', 'in', 'in', 'in', 'in', 'in'],
    // The shared server has no token for its metrics, so they do not exist.
    operator: [404, 404, 404, 404, 404, 404],
    sdk: [401, 401, 'in', 403, 403, 403],
    team: [401, 401, 403, 'in', 'in', 'in'],
    wholeTeam: [401, 401, 403, 'in', 403, 403],
    read: [401, 401, 403, 404, 404, expect.toBeOneOf(path.match(/:/g)?.length === 1 ? ['in'] : ['in', 404])],
    write: [401, 401, 403, 404, 404, 403],
  };
  expect(Object.values(outcomes)).toEqual(expected[level]);
});

test("another site's form cannot use a session", async () => {
  const { headers } = await dashboard.person({ teamId: app.teamId });
  for (const type of ['text/plain', 'multipart/form-data; boundary=x', 'application/x-www-form-urlencoded']) {
    const { status } = await dashboard.caller({ ...headers, 'content-type': type })('account.delete');
    expect([403, 415]).toContain(status);
  }
  expect((await dashboard.caller(headers)('teams.members', { teamId: app.teamId })).status).toBe(200);
});
