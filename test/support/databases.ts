// For tests of databases that are set up in other ways than Tessera's own.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { AppClient } from './client';
import { at, day, goal, snapshot, tap } from './events';
import { type Env, freePort } from './processes';
import { emptyDatabase, runCli, startServer } from './server';
import { withSql } from './sql';

export const run = (url: string, script: string) => withSql(url, (sql) => sql.unsafe(script));

/** An empty database and an ordinary role, with `$database` and `$role` for their names in the script. */
export async function databaseWithRole(script: string) {
  const adminUrl = await emptyDatabase();
  const role = `role_${randomBytes(6).toString('hex')}`;
  const database = new URL(adminUrl).pathname.slice(1);
  const admin = (statements: string) =>
    run(adminUrl, statements.replaceAll('$role', role).replaceAll('$database', database));
  await admin(`create role $role login password 'password'; ${script}`);
  const url = Object.assign(new URL(adminUrl), { username: role, password: 'password' }).href;
  return { url, adminUrl, admin };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tessera-scratch-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The one line of a start that fails. */
export async function failedStart(env: Env) {
  const { code, stdout, stderr } = await runCli(['start'], { PORT: String(await freePort()), ...env });
  expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(/^.+\n$/) });
  return stderr.trim();
}

export async function succeed(args: string[], env: Env) {
  const result = await runCli(args, env);
  expect(result).toMatchObject({ code: 0, stderr: '' });
  return result.stdout;
}

/** Starts a server and makes an app by the CLI, so that every connection is Tessera's own. */
async function install(env: Env) {
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  const flags = ['--email', 'a@example.com', '--password', 'a long password', '--team', 'T', '--app', 'A'];
  const app = new AppClient(server.url, JSON.parse(await succeed(['setup', ...flags, '--json'], env)));
  return { server, app };
}

const KIND = "東京 \\ '🏠'";
const VALUE = 0.1 + 0.2;
const DEVICES = 30;

/** Sends, from many devices at once, the text, times, nulls and floats that session defaults can spoil. */
async function fill(app: AppClient) {
  const { url } = await app.issueLink({ destination: 'myapp://a', kind: KIND });
  const events = () => [
    tap(at(2), { url }),
    goal(at(1), { value: VALUE }),
    snapshot(at(3), { widgets: [{ kind: KIND, family: 'systemSmall' }] }),
  ];
  await Promise.all(Array.from({ length: DEVICES }, (_, n) => app.send(`device-${n}`, events())));
}

async function expectFilled(app: AppClient) {
  const range = { from: day(7), to: day(0) };
  for (const source of [undefined, 'raw']) {
    const { rows } = await app.report({
      metrics: ['taps', 'installedDevices'],
      by: 'kind',
      source,
      ...range,
    });
    expect(rows).toEqual([{ kind: KIND, taps: DEVICES, installedDevices: DEVICES }]);
  }
  const events = await app.exportEvents();
  expect(events).toHaveLength(3 * DEVICES);
  expect(events.at(-1)).toMatchObject({ at: at(1, '12:00:00.000'), value: VALUE });
  expect(JSON.stringify(events)).not.toContain('NULL');
  const { body } = await app.api('GET', '/links');
  expect(JSON.stringify(body)).toContain(`"createdAt":"${new Date().getUTCFullYear()}-`);
  expect((await app.api('GET', '/api/ready')).status).toBe(200);
}

/** Ingest, flushes, reports, exports and the CLI on one database, then the same answers from its backup in another. */
export async function expectToWork(DATABASE_URL: string, restoreUrl: string) {
  const { server, app } = await install({ DATABASE_URL });
  await fill(app);
  await expectFilled(app);
  const file = join(scratchFolder(), 'backup.gz');
  await succeed(['backup', file], { DATABASE_URL });
  await succeed(['restore', file], { DATABASE_URL: restoreUrl });
  await server.stop();

  const restored = await startServer({ DATABASE_URL: restoreUrl });
  onTestFinished(() => restored.stop());
  await succeed(['rebuild', '--app', app.appId], { DATABASE_URL: restoreUrl });
  await expectFilled(app.via(restored));
  expect(server.output() + restored.output()).not.toContain('"level":');
}

/** Each would fail statements or change their results. */
export const AWKWARD_DEFAULTS = {
  datestyle: 'SQL, DMY',
  intervalstyle: 'sql_standard',
  timezone: 'Africa/Monrovia',
  client_encoding: 'LATIN1',
  bytea_output: 'escape',
  standard_conforming_strings: 'off',
  synchronous_commit: 'off',
  row_security: 'off',
};

/** The same, and a pooler lets no client override them. */
export const HARMFUL_DEFAULTS = {
  array_nulls: 'off',
  extra_float_digits: '-3',
  default_transaction_isolation: 'serializable',
  statement_timeout: '200ms',
  lock_timeout: '1ms',
  idle_in_transaction_session_timeout: '1ms',
};

export const alterRole = (defaults: object) =>
  Object.entries(defaults)
    .map(([name, value]) => `alter role $role set ${name} = '${value}';`)
    .join('');
