import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { userIdOf } from '@/server/accounts/users/identities';
import { checkCredentials } from '@/server/accounts/users/sign-in';
import { findUser } from '@/server/accounts/users/users';
import { runCli, tap } from '../support';
import { readJson } from './files';
import { ask, views } from './fixture/answers';
import { type Opened, openRelease, RELEASES } from './fixture/open';
import { replay } from './fixture/requests';

// The tests of a release share its database, so those that only read come first.
describe.each(readdirSync(RELEASES).filter((name) => /^\d/.test(name)))('the database of %s', (version) => {
  const recorded = (name: string) => readJson(join(RELEASES, version, `${name}.json`));
  let opened: Opened;
  beforeAll(async () => {
    opened = await openRelease(join(RELEASES, version));
    return () => opened.close();
  });
  afterAll(() => expect(opened.server.output()).not.toContain('"level":50'));

  /** An answer may gain fields, but no list may gain or lose an entry. */
  async function expectRecordedAnswers() {
    const { app } = opened;
    // The conversion starts by itself.
    const meta = async () => (await app.report({ metrics: 'taps' })).meta;
    await expect.poll(meta, { timeout: 120_000 }).toMatchObject({ rebuilding: false });
    for (const [path, answer] of Object.entries(recorded('answers')))
      expect.soft(await ask(app, path), path).toMatchObject(answer);
    expect(await views(opened)).toMatchObject(recorded('views'));
  }

  test('gives its reports, insights, exports, links and settings', expectRecordedAnswers);

  // A conversion ends with a rebuild, so one release is enough to show that a second changes nothing.
  test.runIf(version === '0.2.0')('gives them again after a rebuild', async () => {
    expect(await runCli(['rebuild'], opened.server.env)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(opened.access.appId),
    });
    await expectRecordedAnswers();
  });

  test('judges its links as it did', async () => {
    for (const [name, link] of Object.entries(opened.access.links)) {
      await opened.app.send(name, [tap(Date.now(), { url: link.url })]);
      expect(await ask(opened.app, `/devices/${name}`), name).toMatchObject([link.tap]);
    }
  });

  test.each(Object.entries(recorded('sdks')))("takes the %s SDK's requests", async (_, sdk) => {
    expect(await replay(opened.app, sdk.requests)).toMatchObject(sdk.outcome);
  });

  test('keeps its keys and share link, with their limits', async () => {
    const { app, access, dashboard } = opened;
    const status = async (path: string, key: string) => (await app.api('GET', path, undefined, key)).status;
    expect(await status('/api/v1/sdk/links', access.rotatedSdkKey)).toBe(200);
    expect(await status('/report?metrics=taps', access.reportsKey)).toBe(200);
    expect(await status('/events', access.reportsKey)).toBe(403);
    const shared = dashboard.caller({ 'x-tessera-share': access.share });
    expect(await shared('reports.run', { appId: app.appId, query: 'metrics=taps' })).toMatchObject({
      status: 200,
    });
  });

  test('lets its people in', async () => {
    const { account, identity, invitation, reset } = opened.access;
    const { services, caller } = opened.dashboard;
    expect(await checkCredentials(services.db, account, '127.0.0.1')).toMatchObject({ email: account.email });
    expect(await userIdOf(services.db, identity)).toBe((await findUser(services.db, 'sso@example.com')).id);
    for (const [path, token] of Object.entries({ acceptInvitation: invitation, resetPassword: reset }))
      expect(await caller({})(`account.${path}`, { token, password: account.password })).toMatchObject({
        status: 200,
      });
  });

  test('pushes with its sealed APNs key, to a token that it holds', async () => {
    const tokens = [];
    opened.apns.answer = ({ token }) => (tokens.push(token), [200]);
    const start = {
      kind: 'Delivery',
      attributes: {},
      state: {},
      alert: { title: 'On its way', body: 'Soon' },
    };
    expect(await opened.app.api('POST', '/devices/phone/activities', start)).toMatchObject({ status: 202 });
    await expect.poll(() => tokens, { timeout: 15_000 }).toEqual(['cd34']);
  });
});
