// Who an account belongs to, and what the operator allows it.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createResetLink } from '@/server/accounts/users/change-password';
import { disableUser, enableUser } from '@/server/accounts/users/disable-user';
import { admit } from '@/server/accounts/users/identities';
import { startSession } from '@/server/accounts/users/sessions';
import { checkCredentials } from '@/server/accounts/users/sign-in';
import { findUser } from '@/server/accounts/users/users';
import { at, day, newApp, runCli, tap } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

const SSO_ONLY = { TESSERA_SSO_ONLY: 'true', GITHUB_CLIENT_ID: 'id', GITHUB_CLIENT_SECRET: 'secret' };

let plain: Dashboard, strict: Dashboard;

beforeAll(async () => {
  [plain, strict] = await Promise.all([
    openDashboard(),
    openDashboard({
      ...SSO_ONLY,
      TESSERA_SIGNUP: 'open',
      TESSERA_TEAM_CREATORS: 'Lead@Listed.example, @staff.example',
    }),
  ]);
});
afterAll(() => Promise.all([plain.close(), strict.close()]));

const password = 'a long password';
const newEmail = (domain = 'example.com') => `${randomUUID()}@${domain}`;
const tokenIn = (link: string) => link.split('/').pop();
const identityOf = (subject: string) => ({ issuer: 'github', subject });
const signIn = (email: string, given = password) =>
  checkCredentials(plain.services.db, { email, password: given }, email);
const setUp = (email: string, given: string, team = 'Payments') =>
  runCli(['setup', '--email', email, '--password', given, '--team', team, '--app', 'Pay', '--json']);

async function newTeam(given?: Awaited<ReturnType<Dashboard['person']>>, name = 'Acme') {
  const owner = given ?? (await plain.person());
  const teamId = (await owner.call('teams.create', { team: name })).data.id;
  const invite = async (email: string) =>
    tokenIn((await owner.call('teams.invite', { teamId, email, role: 'owner' })).data.link);
  return { owner, teamId, invite };
}

describe("an account made with another's address", () => {
  test('gets nothing from setup, and is gone once the address is proved', async () => {
    const email = newEmail();
    const { invite } = await newTeam(undefined, 'Payments');
    await plain.caller({})('account.acceptInvitation', { token: await invite(email), password });
    const squatter = await signIn(email);
    const call = plain.caller(await plain.session(squatter.id));
    const teamId = (await call('teams.create', { team: 'Own' })).data.id;
    const { link } = (await call('teams.invite', { teamId, email: newEmail(), role: 'owner' })).data;
    expect(await setUp(email, 'the real password')).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('not verified'),
    });

    const token = tokenIn(await createResetLink(plain.services, email));
    await plain.caller({})('account.resetPassword', { token, password: 'the real password' });
    expect((await call('teams.members', { teamId })).status).toBe(401);
    expect(await signIn(email)).toBeUndefined();
    expect(
      (await plain.caller({})('account.acceptInvitation', { token: tokenIn(link), password })).status,
    ).toBe(404);
    // As a sign-in whose password was checked just before the reset.
    await expect(startSession(plain.services.db, squatter.id, squatter.passwordHash)).rejects.toThrow(
      'just changed',
    );

    expect(await setUp(email, password)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('joined "Payments" before'),
    });
    expect((await setUp(email, password, 'Billing')).code).toBe(0);
  });

  test('cannot undo a reset with a change of password that was under way', async () => {
    const { id, call, email } = await plain.person({ password });
    const { sql } = plain.services;
    const [change] = await sql.begin(async (reset) => {
      await reset`update users set password_hash = 'reset' where id = ${id}`;
      await reset`delete from sessions where user_id = ${id}`;
      const [{ pid }] = await reset`select pg_backend_pid() as pid`;
      const change = call('account.changePassword', { current: password, password: 'mine again' });
      await expect
        .poll(() => sql`select from pg_stat_activity where ${pid} = any(pg_blocking_pids(pid))`, {
          timeout: 30_000,
        })
        .toHaveLength(1);
      return [() => change];
    });
    expect((await change()).status).toBe(401);
    expect((await findUser(plain.services.db, email)).passwordHash).toBe('reset');
  });

  test('is verified by setup if the operator knows its password', async () => {
    const owner = await plain.person({ password });
    const { teamId } = await newTeam(owner, 'Payments');
    expect(JSON.parse((await setUp(owner.email, password)).stdout)).toMatchObject({ teamId });
    expect(await admit(plain.services, identityOf(owner.email), { email: owner.email })).toBeUndefined();
  });

  test("goes to a provider's user where no password can be reset", async () => {
    const { email, call } = await plain.person({ password });
    expect(await admit(plain.services, identityOf(email), { email })).toBe('taken');
    expect(await admit(strict.services, identityOf(email), { email })).toBeUndefined();
    expect(await signIn(email)).toBeUndefined();
    expect((await call('account.delete')).status).toBe(401);
  });
});

test('single sign-on only closes every way to use or choose a password', async () => {
  const { id, email, headers } = await plain.person({ password });
  const { invite } = await newTeam();
  const reset = tokenIn(await createResetLink(plain.services, email));
  const call = strict.caller(await strict.session(id, true));
  for (const [path, input] of Object.entries({
    signUp: { email: newEmail(), password },
    acceptInvitation: { token: await invite(newEmail()), password },
    requestReset: { email },
    resetPassword: { token: reset, password },
    changePassword: { current: password, password },
  })) {
    expect(await call(`account.${path}`, input), path).toMatchObject({
      status: 403,
      message: expect.stringContaining('single sign-on'),
    });
  }
  expect((await runCli(['reset-password', '--email', email], SSO_ONLY)).stderr).toContain('single sign-on');

  const token = await invite(email);
  expect((await strict.caller(headers)('account.acceptInvitation', { token })).status).toBe(401);
  expect((await call('account.acceptInvitation', { token })).status).toBe(200);
});

test.each([
  ['lead@listed.example', true, 200],
  ['other@listed.example', true, 403],
  [newEmail('staff.example'), true, 200],
  [newEmail('staff.example'), false, 403],
  [newEmail('notstaff.example'), true, 403],
])('only listed and verified addresses create teams: %#', async (email, verified, status) => {
  const { id } = await strict.person({ email, verified });
  expect((await strict.caller(await strict.session(id, true))('teams.create', { team: 'A' })).status).toBe(
    status,
  );
});

test('a disabled account has no way in until it is enabled', async () => {
  const { db } = plain.services;
  const user = await plain.person({ password, verified: true });
  const { email } = user;
  const [own, other] = [await newTeam(user), await newTeam()];
  const partner = await plain.person({ teamId: own.teamId });
  await admit(plain.services, identityOf(email), { email });
  const invitations = [await own.invite(newEmail()), await other.invite(email)];
  const reset = tokenIn(await createResetLink(plain.services, email));

  expect(await disableUser(db, email)).toMatchObject({ changed: true, teams: [{ id: own.teamId }] });
  expect(await disableUser(db, email)).toMatchObject({ changed: false });
  const anyone = plain.caller({});
  expect((await user.call('teams.create', { team: 'A' })).status).toBe(401);
  expect((await anyone('account.resetPassword', { token: reset, password })).status).toBe(404);
  for (const token of invitations)
    expect((await anyone('account.acceptInvitation', { token, password })).status).toBe(404);

  expect(await signIn(email, 'a wrong one')).toBeUndefined();
  await expect(signIn(email)).rejects.toThrow('disabled');
  await expect(startSession(db, user.id)).rejects.toThrow('disabled');
  await expect(createResetLink(plain.services, email)).rejects.toThrow('disabled');
  for (const subject of [email, randomUUID()])
    expect(await admit(plain.services, identityOf(subject), { email })).toBe('disabled');
  expect(
    (await anyone('account.acceptInvitation', { token: await other.invite(email), password })).message,
  ).toContain('disabled');
  expect(await setUp(email, password)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('disabled'),
  });

  const { teamId } = own;
  expect((await partner.call('teams.members', { teamId })).data).toMatchObject([
    { email, disabled: true },
    { disabled: false },
  ]);
  for (const path of ['teams.leave', 'account.delete'])
    expect((await partner.call(path, { teamId })).status).toBe(409);

  await enableUser(db, email);
  expect(await signIn(email)).toMatchObject({ email });
  expect((await user.call('teams.create', { team: 'A' })).status).toBe(401);
  expect((await partner.call('teams.audit', { teamId, page: 0 })).data.entries.slice(0, 2)).toMatchObject(
    ['Enable an account', 'Disable an account'].map((action) => ({
      actor: 'The operator',
      action,
      detail: `email "${email}"`,
    })),
  );
});

test('the audit log holds what was done, whatever else was sent', async () => {
  const app = await newApp();
  const { teamId, appId } = app;
  const [{ call }, { email }] = [
    await plain.person({ teamId }),
    await plain.person({ teamId, role: 'viewer' }),
  ];
  const stray = { teamId, appId, changes: { role: 'viewer' }, days: 9, host: 'stray.example' };
  await call('teams.setRole', { ...stray, email: ` ${email.toUpperCase()}`, role: 'admin' });
  await call('teams.remove', { ...stray, email, role: 'owner' });
  await call('keys.createApiKey', { teamId, name: 'Script', email });
  await call('apps.update', { ...stray, name: 'Stray', changes: { timezone: 'europe/oslo' } });
  expect((await call('teams.withdraw', { teamId, email })).status).toBe(404);

  const details = (await call('teams.audit', { teamId, page: 0 })).data.entries.map(({ detail }) => detail);
  expect(details.reverse()).toEqual([
    `email "${email}", role "admin"`,
    `email "${email}"`,
    'name "Script"',
    expect.stringMatching(
      /^app "Test", name "Test", timezone "Europe\/Oslo", (retentionDays \d+, )?requireSignatures false, recordDestinations false$/,
    ),
  ]);
});

test('a deletion is audited with its count, however long its filter, and a dry run is not', async () => {
  const app = await newApp();
  await app.send({ id: 'a', debug: true }, [tap(at(2), { kind: 'A' })]);
  const kind = ['A', ...Array.from({ length: 15 }, () => randomUUID())];
  for (const dryRun of [true, false])
    await app.api('POST', '/deletions', { from: day(3), to: day(1), filters: { kind }, debug: true, dryRun });
  const { call } = await plain.person({ teamId: app.teamId });
  const { entries } = (await call('teams.audit', { teamId: app.teamId, page: 0 })).data;
  expect(entries.map(({ detail }) => detail.replace(/"A",.*…/, '…'))).toEqual([
    `app "Test", from "${day(3)}", to "${day(1)}", filters {"kind":[…, debug true, events 1`,
  ]);
});
