import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { SHARDED_TABLES } from '@/db/citus/distribute';
import { findCappedTeams } from '@/server/accounts/teams/usage';
import { createResetLink, findReset } from '@/server/accounts/users/change-password';
import { admit, userIdOf } from '@/server/accounts/users/identities';
import { checkCredentials } from '@/server/accounts/users/sign-in';
import { sendIncident } from '@/server/demo/incident';
import { SAMPLE_FLEET } from '@/server/demo/options';
import { sendFleet } from '@/server/demo/send-fleet';
import { at, freshDatabase, newApp, runCli, snapshot, startServer, tap } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';
import { openMailbox } from './support/mailbox';

let plain: Dashboard, mailing: Dashboard, mailbox: Awaited<ReturnType<typeof openMailbox>>;

beforeAll(async () => {
  mailbox = await openMailbox();
  [plain, mailing] = await Promise.all([openDashboard(), openDashboard({ SMTP_URL: mailbox.url })]);
});
afterAll(() => Promise.all([plain.close(), mailing.close(), mailbox.close()]));

const password = 'a long password';
const soon = { timeout: 10_000 };
const newEmail = () => `${randomUUID()}@example.com`;
const tokenIn = (text: string) => /\/(?:invite|reset)\/(\w+)/.exec(text)?.[1];

async function newTeam({ person }: Dashboard = plain) {
  const owner = await person();
  const teamId = (await owner.call('teams.create', { team: 'Acme\r\nBcc: other@example.com' })).data.id;
  const roles = async (as = owner) =>
    (await as.call('teams.members', { teamId })).data.map(({ role }) => role);
  return { owner, teamId, roles };
}

/** Who ended which invitations along with another change. */
async function withdrawals(admin, teamId: string) {
  const { entries } = (await admin.call('teams.audit', { teamId, page: 0 })).data;
  return entries
    .filter(({ action }) => action.startsWith('Withdraw an invitation, because'))
    .map(({ actor, detail }) => `${actor}: ${detail}`);
}

describe('invitations', () => {
  test('a link works once, and only for its address', async () => {
    const { owner, teamId, roles } = await newTeam();
    const [invited, other] = [await plain.person(), await plain.person()];
    const token = tokenIn(
      (await owner.call('teams.invite', { teamId, email: invited.email.toUpperCase(), role: 'admin' })).data
        .link,
    );
    expect((await invited.call('teams.members', { teamId })).status).toBe(404);
    expect((await other.call('account.acceptInvitation', { token })).status).toBe(403);
    expect((await plain.caller({})('account.acceptInvitation', { token, password })).status).toBe(409);
    expect((await invited.call('account.acceptInvitation', { token })).status).toBe(200);
    expect((await invited.call('account.acceptInvitation', { token })).status).toBe(404);
    expect(await roles()).toEqual(['owner', 'admin']);
  });

  test('it ends when it expires, is withdrawn, or its sender is removed', async () => {
    const { owner, teamId } = await newTeam();
    const admin = await plain.person({ teamId, role: 'admin' });
    expect((await admin.call('teams.invite', { teamId, email: newEmail(), role: 'owner' })).status).toBe(403);
    for (const end of [
      () => plain.services.sql`update invitations set expires_at = now() where team_id = ${teamId}`,
      (email: string) => owner.call('teams.withdraw', { teamId, email }),
      () => owner.call('teams.remove', { teamId, email: admin.email }),
    ]) {
      const email = newEmail();
      const token = tokenIn((await admin.call('teams.invite', { teamId, email, role: 'admin' })).data.link);
      await end(email);
      expect((await plain.caller({})('account.acceptInvitation', { token, password })).status).toBe(404);
    }
  });

  test("it stays while its sender's role allows it, and its end is logged", async () => {
    const { owner, teamId } = await newTeam();
    const heir = await plain.person({ teamId, role: 'admin' });
    for (const role of ['viewer', 'admin', 'owner'])
      await owner.call('teams.invite', { teamId, email: `${role}@example.com`, role });
    const open = async () => (await heir.call('teams.invitations', { teamId })).data.map(({ role }) => role);

    await owner.call('teams.transfer', { teamId, email: heir.email });
    expect(await open()).toEqual(['viewer', 'admin']);
    expect(await withdrawals(heir, teamId)).toEqual([
      `${owner.email}: email "owner@example.com", role "owner"`,
    ]);
    await heir.call('teams.setRole', { teamId, email: owner.email, role: 'viewer' });
    expect(await open()).toEqual([]);
    expect(await withdrawals(heir, teamId)).toHaveLength(3);
  });

  test.each([true, false])(
    'a reset ends it only for an unverified sender (verified: %s)',
    async (verified) => {
      const { owner, teamId } = await newTeam();
      const [{ email, call }, invited] = [await plain.person({ teamId, verified }), newEmail()];
      await call('teams.invite', { teamId, email: invited, role: 'viewer' });
      const token = tokenIn(await createResetLink(plain.services, email));
      expect((await findReset(plain.services.db, token)).invitations).toHaveLength(verified ? 0 : 1);
      await plain.caller({})('account.resetPassword', { token, password });
      expect((await owner.call('teams.invitations', { teamId })).data).toHaveLength(verified ? 1 : 0);
      expect(await withdrawals(owner, teamId)).toEqual(
        verified ? [] : [`${email}: email "${invited}", role "viewer"`],
      );
    },
  );

  test('it is neither kept nor mailed unless its audit entry commits', async () => {
    const own = await openDashboard({ SMTP_URL: mailbox.url, DATABASE_URL: await freshDatabase() });
    onTestFinished(own.close);
    const [{ owner, teamId }, email] = [await newTeam(own), newEmail()];
    const invite = async () => [
      (await owner.call('teams.invite', { teamId, email, role: 'viewer' })).status,
      (await owner.call('teams.invitations', { teamId })).data.length,
      mailbox.to(email).length,
    ];
    await own.services.sql`alter table audit_entries add constraint broken check (false) not valid`;
    expect(await invite()).toEqual([expect.toSatisfy((status) => status >= 400), 0, 0]);
    await own.services.sql`alter table audit_entries drop constraint broken`;
    expect(await invite()).toEqual([200, 1, 1]);
    expect((await owner.call('teams.audit', { teamId, page: 0 })).data.entries[0]).toMatchObject({
      action: 'Invite someone',
      detail: `email "${email}", role "viewer"`,
    });
  });

  test('only a mailed link proves an address, which a provider may then join', async () => {
    for (const [dashboard, turnaway] of [
      [plain, 'taken'],
      [mailing, undefined],
    ] as const) {
      const [{ owner, teamId }, email] = [await newTeam(dashboard), newEmail()];
      const { link } = (await owner.call('teams.invite', { teamId, email, role: 'viewer' })).data;
      expect(link === null).toBe(dashboard === mailing);
      await dashboard.caller({})('account.acceptInvitation', {
        token: tokenIn(link ?? mailbox.to(email)[0]),
        password,
      });

      const identity = { issuer: 'github', subject: email };
      expect(await admit(dashboard.services, identity, { problem: 'unverified' })).toBe('unverified');
      expect(await admit(dashboard.services, identity, { email })).toBe(turnaway);
      expect((await userIdOf(dashboard.services.db, identity)) !== undefined).toBe(dashboard === mailing);
    }
    expect(mailbox.to('other@example.com')).toEqual([]);
  });
});

describe('members', () => {
  test('the last owner cannot go, until the team is handed over', async () => {
    const { owner, teamId, roles } = await newTeam();
    const admin = await plain.person({ teamId, role: 'admin' });
    expect((await owner.call('teams.leave', { teamId })).status).toBe(409);
    expect((await owner.call('teams.setRole', { teamId, email: owner.email, role: 'admin' })).status).toBe(
      409,
    );
    expect((await owner.call('teams.transfer', { teamId, email: owner.email })).status).toBe(409);
    expect((await owner.call('account.delete')).status).toBe(409);
    expect((await admin.call('teams.remove', { teamId, email: owner.email })).status).toBe(403);
    expect((await admin.call('teams.setRole', { teamId, email: admin.email, role: 'owner' })).status).toBe(
      403,
    );

    await owner.call('teams.transfer', { teamId, email: admin.email });
    expect(await roles()).toEqual(['admin', 'owner']);
    await admin.call('teams.remove', { teamId, email: owner.email });
    expect((await owner.call('teams.members', { teamId })).status).toBe(404);
  });

  test('of two owners who leave at once, one stays', async () => {
    const { owner, teamId } = await newTeam();
    const both = [owner, await plain.person({ teamId })];
    const answers = await Promise.all(both.map(({ call }) => call('teams.leave', { teamId })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  });
});

describe('passwords', () => {
  test('a change signs out every other session, on any server', async () => {
    const user = await plain.person({ password });
    const elsewhere = mailing.caller(await mailing.session(user.id));
    expect(
      (await user.call('account.changePassword', { current: 'wrong', password: 'a newer one' })).status,
    ).toBe(422);
    await user.call('account.changePassword', { current: password, password: 'a newer one' });
    expect((await elsewhere('teams.create', { team: 'A' })).status).toBe(401);
    expect((await user.call('teams.create', { team: 'A' })).status).toBe(200);
  });

  test('a reset answers alike for any address, works once, and is limited', async () => {
    const [user, unknown, anyone] = [await mailing.person({ password }), newEmail(), mailing.caller({})];
    const statuses = async (email: string) => {
      const all = [];
      while (all.length < 4) all.push((await anyone('account.requestReset', { email })).status);
      return all;
    };
    expect(await statuses(unknown)).toEqual([200, 200, 200, 429]);
    expect(await anyone('account.requestReset', { email: user.email })).toEqual({ status: 200 });
    await expect.poll(() => mailbox.to(user.email), soon).toHaveLength(1);
    expect(mailbox.to(unknown)).toEqual([]);

    const reset = { token: tokenIn(mailbox.to(user.email)[0]), password: 'a newer one' };
    expect((await anyone('account.resetPassword', reset)).status).toBe(200);
    expect((await anyone('account.resetPassword', reset)).status).toBe(404);
    expect((await user.call('account.delete')).status).toBe(401);
    expect(
      await checkCredentials(plain.services.db, { email: user.email, password: reset.password }, 'a'),
    ).toBeDefined();

    const { stdout } = await runCli(['reset-password', '--email', user.email]);
    expect((await anyone('account.resetPassword', { token: tokenIn(stdout), password })).status).toBe(200);
  });

  test('ten wrong tries stop one address, with or without an account, and not its owner', async () => {
    const { db } = plain.services;
    const { email } = await plain.person({ password });
    for (const tried of [email, newEmail()]) {
      await Promise.all(
        Array.from({ length: 10 }, () =>
          checkCredentials(db, { email: tried, password: 'wrong' }, 'guesser'),
        ),
      );
      await expect(checkCredentials(db, { email: tried, password }, 'guesser')).rejects.toThrow(
        'Too many tries',
      );
    }
    expect(await checkCredentials(db, { email, password }, 'home')).toMatchObject({ email });

    const token = tokenIn(await createResetLink(plain.services, email));
    await plain.caller({})('account.resetPassword', { token, password: 'a newer one' });
    expect(await checkCredentials(db, { email, password: 'a newer one' }, 'guesser')).toMatchObject({
      email,
    });
  });

  test('a reset signs in once from an address whose tries others have used up', async () => {
    const own = await openDashboard({ DATABASE_URL: await freshDatabase() });
    onTestFinished(own.close);
    const { email } = await own.person({ password });
    const signIn = () => checkCredentials(own.services.db, { email, password }, '127.0.0.1');
    await signIn();
    await own.services.sql`update attempts set count = 200`;
    await expect(signIn()).rejects.toThrow('Too many tries');
    const token = tokenIn(await createResetLink(own.services, email));
    await own.caller({})('account.resetPassword', { token, password });
    expect(await signIn()).toMatchObject({ email });
    await expect(signIn()).rejects.toThrow('Too many tries');
  });
});

test('only someone at the machine can claim the first account', async () => {
  const DATABASE_URL = await freshDatabase();
  const signUp = async (env: object, headers = {}) => {
    const dashboard = await openDashboard({ DATABASE_URL, ...env });
    const { status } = await dashboard.caller(headers)('account.signUp', { email: newEmail(), password });
    await dashboard.close();
    return status;
  };
  expect(await signUp({ TESSERA_URL: 'https://tessera.example.com', TESSERA_SIGNUP: 'open' })).toBe(403);
  expect(await signUp({ TESSERA_HOST: '0.0.0.0' }, { 'x-tessera-origin': '{"local":true}' })).toBe(403);
  expect(await signUp({}, { 'x-forwarded-for': '127.0.0.1' })).toBe(403);
  expect(await signUp({})).toBe(200);
  expect(await signUp({})).toBe(403);
});

test('a forwarded address counts only when its proxy is trusted', async () => {
  for (const [TESSERA_TRUSTED_PROXIES, second] of [
    [undefined, 429],
    ['127.0.0.0/8', 200],
  ] as const) {
    const server = await startServer({ TESSERA_TRUSTED_PROXIES, TESSERA_ADDRESS_LIMIT: '1' });
    onTestFinished(() => void server.stop());
    const { sdkKey } = await newApp({ server });
    const from = async (forwarded: string) => {
      const headers = { authorization: `Bearer ${sdkKey}`, 'x-forwarded-for': forwarded };
      return (
        await fetch(`${server.url}/api/v1/events`, {
          method: 'POST',
          headers,
          body: '{"device":{"id":"a"},"events":[]}',
        })
      ).status;
    };
    expect([
      await from('192.0.2.1'),
      await from('192.0.2.2'),
      await from('192.0.2.3, 192.0.2.1:40001'),
    ]).toEqual([200, second, 429]);
  }
});

test('an idle connection is kept for as long as the operator says', async () => {
  const server = await startServer({ TESSERA_KEEP_ALIVE_SECONDS: '620' });
  onTestFinished(() => void server.stop());
  expect((await fetch(`${server.url}/api/health`)).headers.get('keep-alive')).toBe('timeout=620');
});

describe('keys', () => {
  const sendStatus = async (app, key = app.sdkKey) =>
    (await app.api('POST', '/api/v1/events', { device: { id: randomUUID() }, events: [] }, key)).status;

  test('an API key notes its use, keeps to its app and expires; changes are audited without secrets', async () => {
    const app = await newApp();
    const { teamId, appId } = app;
    await newApp({ teamId });
    const { call, email } = await plain.person({ teamId });
    expect(
      (await call('keys.createApiKey', { teamId, name: 'X', onlyApp: (await newApp()).appId })).status,
    ).toBe(404);
    const key = (await call('keys.createApiKey', { teamId, name: 'Script', onlyApp: appId, days: 1 })).data;
    expect((await app.api('GET', '/api/v1/apps', undefined, key)).body.apps).toMatchObject([{ id: appId }]);
    expect((await call('keys.apiKeys', { teamId })).data[0]).toMatchObject({
      name: 'Script',
      lastUsedAt: expect.any(String),
    });

    await app.api('DELETE', '/devices/private-id', undefined, key);
    expect((await call('teams.audit', { teamId, page: 0 })).data.entries).toMatchObject([
      { actor: `API key Script (…${key.slice(-4)})`, action: "Erase a device's data", detail: 'app "Test"' },
      { actor: email, action: 'Create an API key', detail: 'name "Script", days 1' },
    ]);
    await plain.services.sql`update api_keys set expires_at = now() where team_id = ${teamId}`;
    expect((await app.api('GET', '', undefined, key)).status).toBe(401);
  });

  test('SDK keys overlap, and a revocation reaches another server within seconds', async () => {
    const app = await newApp();
    const [{ call }, { appId }] = [await plain.person({ teamId: app.teamId }), app];
    await call('keys.rotateSdkKey', { appId, days: 30 });
    const [newer, older] = (await call('keys.sdkKeys', { appId })).data;
    expect([newer.expiresAt, older.key]).toEqual([null, app.sdkKey]);
    expect([await sendStatus(app), await sendStatus(app, newer.key)]).toEqual([200, 200]);
    expect((await call('keys.revokeSdkKey', { appId, key: newer.key })).status).toBe(409);
    await call('keys.revokeSdkKey', { appId, key: older.key });
    await expect.poll(() => sendStatus(app), soon).toBe(401);
  });

  test('a team sees its events, and is told to wait at its cap', async () => {
    const app = await newApp();
    const [{ call }, { teamId }, repeated] = [await plain.person({ teamId: app.teamId }), app, tap(at(1))];
    await app.send('a', [repeated, repeated, tap(at(50))]);
    await app.settle();
    await runCli(['cap', '--team', teamId, '--events', '2']);
    expect((await call('teams.usage', { teamId })).data).toEqual({
      cap: 2,
      months: [{ month: new Date().toISOString().slice(0, 7), events: 2 }],
    });
    await expect.poll(() => sendStatus(app), soon).toBe(429);
  });

  test('simulated events never count toward the cap, and real ones sent to the same app do', async () => {
    const { services } = plain;
    const sample = await newApp();
    const [{ teamId, appId }, id] = [sample, Number(sample.appId)];
    const [real, { call }] = [await newApp({ teamId }), await plain.person({ teamId })];
    await services.sql`update apps set simulated = true where id = ${id}`;
    await services.sql`update teams set monthly_events = 3 where id = ${teamId}`;
    const usage = async () => (await call('teams.usage', { teamId })).data.months.map(({ events }) => events);
    const isCapped = async () => (await findCappedTeams(services.sql, [teamId], 0)).has(teamId);

    await sendIncident(services, id);
    const fleet = { ...SAMPLE_FLEET, devices: 20, days: 3, end: Date.now() };
    expect(await sendFleet(services, id, fleet)).toBeGreaterThan(3);
    await sample.send('phone', [tap(at(1)), tap(at(2))]);
    await sample.settle();
    expect([await usage(), await isCapped()]).toEqual([[2], false]);

    await call('apps.delete', { appId });
    await real.send('phone', [tap(at(1))]);
    await real.settle();
    expect([await usage(), await isCapped()]).toEqual([[3], true]);
  });
});

test.each(['apps.delete', 'teams.delete', 'account.delete'])(
  '%s leaves nothing of the app, and all of another',
  async (path) => {
    const { owner, teamId } = await newTeam();
    const [app, other] = [await newApp({ teamId }), await newApp()];
    for (const each of [app, other]) {
      await each.issueLink({ destination: 'myapp://a', kind: 'A' });
      await each.send('phone', [tap(at(1)), snapshot(at(1), { widgets: [{ kind: 'A' }] })]);
      await each.settle();
    }
    expect((await owner.call(path, { teamId, appId: app.appId })).status).toBe(200);

    const { sql } = plain.services;
    const tablesWith = async (appId: string) => {
      const tables =
        await sql`select table_name as name from information_schema.columns where column_name = 'app_id'`;
      const counts = await Promise.all(
        tables.map(({ name }) => sql`select from ${sql(name)} where app_id = ${appId}`),
      );
      // These two stay for a minute, and for the month's count.
      return tables
        .map(({ name }) => name)
        .filter((name, index) => counts[index].length > 0 && !['storage_states', 'usage'].includes(name));
    };
    await expect.poll(() => tablesWith(app.appId), soon).toEqual([]);
    expect(await tablesWith(other.appId)).toEqual(expect.arrayContaining(['event_ids', 'parts', 'links']));

    const unpurged = await sql`
    select table_name from information_schema.columns
    where column_name = 'app_id' and table_name <> all(${[...SHARDED_TABLES, 'usage']}::text[])
      and not exists (select from pg_constraint where conrelid = table_name::regclass and confrelid = 'apps'::regclass)`;
    expect([...unpurged]).toEqual([]);
  },
);
