import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connect } from '@/db/connect';
import { watchLinkHosts } from '@/server/api/link-hosts';
import { type AppClient, newApp, sharedServer } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

const FINGERPRINT = Array(32).fill('AB').join(':');
const APPLE = {
  applinks: { details: [{ appIDs: ['ABCDE12345.com.example.App'], components: [{ '/': '*' }] }] },
};
const ANDROID = [
  {
    relation: ['delegate_permission/common.handle_all_urls'],
    target: {
      namespace: 'android_app',
      package_name: 'com.example.app',
      sha256_cert_fingerprints: [FINGERPRINT],
    },
  },
];
const APPS = {
  appleAppIds: 'abcde12345.com.example.App,\nABCDE12345.com.example.App',
  androidPackage: ' com.example.app ',
  androidFingerprints: [`SHA256: ${FINGERPRINT}`, 'ab'.repeat(32)],
};

const dns = new Map<string, string[][]>();
let dashboard: Dashboard, app: AppClient;

beforeAll(async () => {
  [dashboard, app] = await Promise.all([
    openDashboard({ TESSERA_URL: 'https://tessera.example.test' }),
    newApp(),
  ]);
  dashboard.services.resolveTxt = async (name) => {
    const code = name.includes('broken') ? 'ESERVFAIL' : 'ENOTFOUND';
    return dns.get(name) ?? Promise.reject(Object.assign(new Error(code), { code }));
  };
});
afterAll(() => dashboard.close());

const newHost = () => `${randomUUID()}.example.test`;

/** Verifies through this process, whose resolver is the fake one. */
async function claim(owner: AppClient, fields: object) {
  const { body } = await owner.api('POST', '/domains', fields);
  const { call } = await dashboard.person({ teamId: owner.teamId });
  const { name, value } = body.txtRecord;
  return {
    ...body,
    publish: () => dns.set(name, [...(dns.get(name) ?? []), [value.slice(0, 9), value.slice(9)]]),
    verify: () => call('domains.verify', { appId: owner.appId, id: body.id }),
  };
}

/** Asks the shared server, under another name. */
async function visit(host: string, path: string, method = 'GET') {
  const headers = { host, authorization: `Bearer ${app.apiKey}` };
  const [response] = await once(httpRequest(app.url, { path, method, headers }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
const statusAt = (host: string) =>
  expect.poll(async () => (await visit(host, '/api/health')).status, { timeout: 10_000 });

test('spellings are forgiven, and the files download before verification', async () => {
  const fields = { ...APPS, host: ' HTTPS://Bücher.Example.test./ ', fallbackUrl: 'example.test/get' };
  const { status, body } = await app.api('POST', '/domains', fields);
  expect(status).toBe(201);
  expect(body).toMatchObject({
    host: 'xn--bcher-kva.example.test',
    fallbackUrl: 'https://example.test/get',
    verifiedAt: null,
  });
  expect((await app.api('GET', `/domains/${body.id}/apple-app-site-association`)).body).toEqual(APPLE);
  expect((await app.api('GET', `/domains/${body.id}/assetlinks.json`)).body).toEqual(ANDROID);
  expect((await app.api('POST', '/domains', fields)).status).toBe(409);
  expect((await (await newApp()).api('DELETE', `/domains/${body.id}`)).status).toBe(404);
  expect((await app.api('GET', '/domains')).body.domains).toEqual([body]);
});

test.each([
  ...['localhost', '127.0.0.1', '*.a.test', 'a.test:8443', 'a.test/path', 'me@a.test', ''].map((host) => [
    { host },
    'host',
  ]),
  [{ appleAppIds: ['com.example.app'] }, 'appleAppIds'],
  [{ ...APPS, androidFingerprints: 'ab'.repeat(20) }, 'androidFingerprints'],
  [{ androidPackage: 'com.example.app' }, 'androidFingerprints'],
  [{ androidFingerprints: FINGERPRINT }, 'androidPackage'],
  [{ ...APPS, androidPackage: 'com.example.app, debug' }, 'androidPackage'],
  [{ moreAndroidApps: [{ package: 'com.example.debug' }] }, 'moreAndroidApps.0.fingerprints'],
  [{ moreAndroidApps: [{ package: '', fingerprints: FINGERPRINT }] }, 'moreAndroidApps.0.package'],
  [{ fallbackUrl: 'javascript:alert(1)' }, 'fallbackUrl'],
  [{ fallbackUrl: 'https://A.test./get' }, 'fallbackUrl'],
] as [object, string][])('%j is refused', async (fields, field) => {
  const { status, body } = await app.api('POST', '/domains', { host: 'a.test', ...fields });
  expect([status, body.error.field]).toEqual([422, field]);
});

describe('several Android packages', () => {
  const DEBUG_KEY = Array(32).fill('CD').join(':');
  const debug = { package: 'com.example.app.debug', fingerprints: [DEBUG_KEY] };
  const register = async (fields) => (await app.api('POST', '/domains', { host: newHost(), ...fields })).body;
  async function statementsOf({ id }) {
    const { body } = await app.api('GET', `/domains/${id}/assetlinks.json`);
    return body.map(({ target }) => [target.package_name, ...target.sha256_cert_fingerprints]);
  }

  test.each([['com.example.app, com.example.app.debug'], [['com.example.app', 'com.example.app.debug']]])(
    'given as %j share the fingerprints',
    async (androidPackage) => {
      const domain = await register({ ...APPS, androidPackage });
      expect(domain).toMatchObject({ androidPackage: 'com.example.app', androidFingerprints: [FINGERPRINT] });
      expect(await statementsOf(domain)).toEqual([
        ['com.example.app', FINGERPRINT],
        ['com.example.app.debug', FINGERPRINT],
      ]);
    },
  );

  test('keep their own fingerprints when a program changes the first and sends the rest back', async () => {
    const domain = await register({ ...APPS, moreAndroidApps: [debug] });
    await app.api('PUT', `/domains/${domain.id}`, { ...domain, androidPackage: 'com.example.next' });
    expect(await statementsOf(domain)).toEqual([
      ['com.example.next', FINGERPRINT],
      ['com.example.app.debug', DEBUG_KEY],
    ]);
  });

  test('give one statement each, and the first fills the single fields', async () => {
    expect(
      await register({ moreAndroidApps: [debug, { ...debug, fingerprints: FINGERPRINT }] }),
    ).toMatchObject({
      androidPackage: debug.package,
      androidFingerprints: [DEBUG_KEY, FINGERPRINT],
      moreAndroidApps: [],
    });
  });

  test('are at most 20', async () => {
    const moreAndroidApps = Array.from({ length: 20 }, (_, index) => ({ ...debug, package: `a.b${index}` }));
    expect((await register({ moreAndroidApps })).moreAndroidApps).toHaveLength(19);
    expect((await register({ ...APPS, moreAndroidApps })).error.message).toContain('at most 20 packages');
  });
});

test("Tessera's own host is refused", async () => {
  const { call } = await dashboard.person({ teamId: app.teamId });
  const { message } = await call('domains.register', { appId: app.appId, host: 'Tessera.example.test.' });
  expect(message).toContain("Tessera's own address");
});

test('a host is verified for one app, and moves when its record does', async () => {
  const host = newHost();
  const [first, second] = [await claim(app, { host }), await claim(await newApp(), { host })];
  expect((await first.verify()).message).toContain('has no TXT record');
  first.publish();
  expect((await second.verify()).message).toContain('has no TXT record');
  expect((await first.verify()).data.verifiedAt).toEqual(expect.any(String));
  second.publish();
  expect((await second.verify()).message).toContain('Another app');
  dns.delete(first.txtRecord.name);
  second.publish();
  expect((await second.verify()).status).toBe(200);
  expect((await first.verify()).status).toBe(409);
  expect((await (await claim(app, { host: 'broken.test' })).verify()).status).toBe(503);
});

test('verifying again reads the record again, and a holder that has lost it keeps the host', async () => {
  const domain = await claim(app, { host: newHost() });
  domain.publish();
  const { data: verified } = await domain.verify();
  expect((await domain.verify()).data).toEqual(verified);
  dns.delete(domain.txtRecord.name);
  expect((await domain.verify()).message).toContain('has no TXT record');
  expect((await app.api('GET', '/domains')).body.domains).toContainEqual(verified);
});

test("another app's domain, or an id that is none, is not found", async () => {
  const { id } = await claim(await newApp(), { host: newHost() });
  for (const path of [`/domains/${id}`, '/domains/nonsense']) {
    const answers = [app.api('PUT', path, {}), app.api('POST', `${path}/verify`), app.api('DELETE', path)];
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([404, 404, 404]);
  }
});

test('a verified host gets its files and its fallback, and nothing else', async () => {
  const [host, unverified, fallbackUrl] = [newHost(), newHost(), 'https://example.test/get?from=link'];
  await claim(app, { host: unverified, fallbackUrl });
  const domain = await claim(app, { ...APPS, host, fallbackUrl });
  domain.publish();
  await domain.verify();
  await statusAt(host).toBe(302);
  await statusAt(unverified).toBe(200);

  for (const [name, file] of Object.entries({
    'apple-app-site-association': APPLE,
    'assetlinks.json': ANDROID,
  })) {
    const { status, headers, text } = await visit(host, `/.well-known/${name}?x=1`);
    expect([status, headers['content-type'], JSON.parse(text)]).toEqual([200, 'application/json', file]);
  }
  const link = new URL((await app.issueLink({ destination: `https://${host}/a`, kind: 'Quote' })).url);
  for (const path of ['/', '/api/v1/apps', '//other.test/?next=x', link.pathname + link.search]) {
    for (const spelling of [host, `${host.toUpperCase()}.:443`])
      expect(await visit(spelling, path)).toMatchObject({ status: 302, headers: { location: fallbackUrl } });
  }
  expect((await visit(host, '/api/v1/events', 'POST')).status).toBe(405);
  expect(await app.exportEvents()).toEqual([]);

  await app.api('PUT', `/domains/${domain.id}`, APPS);
  await statusAt(host).toBe(404);
  await app.api('DELETE', `/domains/${domain.id}`);
  await statusAt(host).toBe(200);
});

test('nothing is served without a first reading of the domains', async () => {
  const { db, sql } = connect(String(sharedServer().databaseUrl), 1);
  await sql.end();
  await expect(watchLinkHosts({ ...dashboard.services, db })).rejects.toThrow('link_domains');
});
