import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { migrate } from '@/db/migrate';
import { migrationsFolder } from '@/server/platform/paths';
import {
  AppClient,
  at,
  freePort,
  freshDatabase,
  newApp,
  runCli,
  sharedServer,
  startServer,
  tap,
  withSql,
} from './support';

async function serverWith(env) {
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  return server;
}

describe('a start that cannot work says what to do, in one line', () => {
  async function failure(env) {
    const { code, stdout, stderr } = await runCli(['start'], { PORT: String(await freePort()), ...env });
    expect({ code, stdout, lines: stderr.trim().split('\n').length }).toEqual({
      code: 1,
      stdout: '',
      lines: 1,
    });
    return stderr.trim();
  }

  test('a busy port', async () => {
    const { port } = new URL(sharedServer().url);
    expect(await failure({ PORT: port })).toBe(
      `Port ${port} is in use. Stop what uses it, or set PORT to another.`,
    );
  });

  test('an unreachable database, whose password is not shown', async () => {
    const line = await failure({ DATABASE_URL: `postgres://me:hidden@127.0.0.1:${await freePort()}/db` });
    expect(line).toMatch(/^Cannot use the database at 127\.0\.0\.1:\d+\/db .*ECONNREFUSED.*DATABASE_URL/);
    expect(line).not.toContain('hidden');
  });

  // Root may write anywhere else, so these are a path below a file and a file system that takes nothing.
  const unwritable = [
    join(import.meta.filename, 'data'),
    ...(existsSync('/proc/self') ? ['/proc/tessera/data'] : []),
  ];
  test.each(unwritable)('an unwritable data directory, case %#', async (path) => {
    expect(await failure({ TESSERA_DATA_DIR: path })).toMatch(/^Cannot write to .*Set TESSERA_DATA_DIR/);
  });

  test('a wrong secret, also where the database has no check value yet', async () => {
    const server = await serverWith({});
    await newApp({ server });
    await server.stop();
    const env = { ...server.env, TESSERA_SECRET: 'another-secret-for-tests' };
    const message = /^This database was set up under another TESSERA_SECRET/;
    expect(await failure(env)).toMatch(message);
    await withSql(server.databaseUrl, (sql) => sql`delete from installation`);
    expect(await failure(env)).toMatch(message);
  });

  test('a database from a newer Tessera, which is left as it is', async () => {
    const DATABASE_URL = await freshDatabase();
    await migrate(DATABASE_URL, migrationsFolder);
    await withSql(DATABASE_URL, async (sql) => {
      await sql`insert into tessera_migrations (version, hash) values (9999, 'a later one')`;
      expect(await failure({ DATABASE_URL })).toMatch(/^This database is from a newer Tessera/);
      expect(await sql`select from installation`).toHaveLength(0);
    });
  });

  test('a setting that makes no sense', async () => {
    expect(await failure({ PORT: 'http' })).toBe('PORT: must be a whole number from 1 to 65535');
  });
});

test('the embedded Postgres is private, shared with the CLI, and keeps everything through a kill -9 of either', async () => {
  const dataDir = mkdtempSync(join(tmpdir(), 'tessera-start-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true, force: true }));
  const env = { TESSERA_DATA_DIR: dataDir, TESSERA_SECRET: undefined };
  const pidFile = join(dataDir, 'postgres', 'postmaster.pid');
  const server = await serverWith(env);

  const port = readFileSync(pidFile, 'utf8').split('\n')[3];
  const settingsWith = (password) =>
    withSql(
      `postgres://tessera:${password}@127.0.0.1:${port}/postgres`,
      (sql) => sql`
        select current_setting('listen_addresses') as addresses, current_setting('unix_socket_directories') as sockets,
          array(select distinct auth_method from pg_hba_file_rules) as methods`,
    );
  expect([...(await settingsWith(readFileSync(join(dataDir, 'postgres-password'), 'utf8')))]).toEqual([
    { addresses: '127.0.0.1', sockets: '', methods: ['scram-sha-256'] },
  ]);
  await expect(settingsWith('wrong')).rejects.toThrow('password authentication failed');
  for (const name of ['secret', 'postgres-password'])
    expect(statSync(join(dataDir, name)).mode & 0o777).toBe(0o600);

  const flags = [
    '--email',
    'owner@example.com',
    '--password',
    'a long password',
    '--team',
    'T',
    '--app',
    'A',
  ];
  const app = new AppClient(
    server.url,
    JSON.parse((await runCli(['setup', ...flags, '--json'], env)).stdout),
  );
  const { url } = await app.issueLink({ destination: 'myapp://a', kind: 'A' });
  await app.send('phone', [tap(at(1), { url })]);

  const postmaster = () => readFileSync(pidFile, 'utf8').split('\n')[0];
  const killed = postmaster();
  process.kill(Number(killed), 'SIGKILL');
  await expect.poll(postmaster, { timeout: 30_000 }).not.toBe(killed);
  await expect.poll(async () => (await app.api('GET', '/api/health')).status, { timeout: 30_000 }).toBe(200);
  await server.stop('SIGKILL');

  const restarted = await serverWith(server.env);
  await app.send('phone', [tap(at(1), { url })]);
  expect((await app.report({ metrics: 'taps', by: 'signature' })).rows).toEqual([
    { signature: 'valid', taps: 2 },
  ]);
  expect(await restarted.stop()).toBe(0);
  expect(existsSync(pidFile)).toBe(false);
});

test('reset-secret is the way on from a lost secret, and costs only the old links', async () => {
  const old = await serverWith({});
  const app = await newApp({ server: old });
  const link = { destination: 'myapp://a', kind: 'A' };
  const { url } = await app.issueLink(link);
  await app.send('a', [tap(at(2), { url })]);
  await old.stop();

  const env = { ...old.env, TESSERA_SECRET: 'another-secret-for-tests' };
  expect((await runCli(['reset-secret'], env)).stderr).toContain('--revoke-links');
  expect((await runCli(['reset-secret', '--revoke-links'], env)).stdout).toContain('new signing key: 1.');
  expect((await runCli(['reset-secret', '--revoke-links'], env)).stdout).toContain('new signing key: 0.');
  expect((await runCli(['start'], old.env)).stderr).toContain('another TESSERA_SECRET');

  await serverWith(env);
  await app.send('a', [
    tap(at(1), { url }),
    tap(at(1, '13:00:00'), { url: (await app.issueLink(link)).url }),
  ]);
  const events = await app.exportEvents();
  expect(events.map(({ signature }) => signature)).toEqual(['valid', 'invalid', 'valid']);
});

test('TESSERA_ADDRESS_LIMIT bounds the requests of one address', async () => {
  const env = {
    DATABASE_URL: sharedServer().databaseUrl,
    TESSERA_ADDRESS_LIMIT: '2',
    TESSERA_ROLES: 'ingest',
  };
  const app = (await newApp()).via(await serverWith(env));
  for (const device of ['a', 'b']) await app.send(device, []);
  await expect(app.send('c', [])).rejects.toThrow(/429.*from one address/);
});
