import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '@/server/accounts/apps/create-app';
import { readChannels, saveChannels } from '@/server/analytics/alerts/channels';
import { rotateSecret, SEALED_COLUMNS } from '@/server/boot/rotate-secret';
import { rotateSigningKey } from '@/server/links/signing-keys';
import { whileSecretHolds } from '@/server/platform/secrets/secret-check';
import { stageSecret } from '@/server/platform/secrets/secret-file';
import { Vault } from '@/server/platform/secrets/vault';
import { readApnsKeys, saveApnsKey } from '@/server/push/apns-key';
import { at, newApp, runCli, sharedServer, startServer, tap, TEST_SECRET, withSql } from './support';
import { openDashboard } from './support/dashboard';
import { spawnCli } from './support/processes';

const NEW_SECRET = 'the-next-secret-for-these-tests';
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
const apnsKey = {
  ...{ teamId: 'ABCDE12345', keyId: 'ABCDE12345', bundleId: 'com.example.app' },
  key: privateKey.export({ format: 'pem', type: 'pkcs8' }).toString(),
};
const channels = { mail: false, url: 'http://127.0.0.1:1/hook' };

async function serve(env) {
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  return server;
}

/** A running installation with one of each thing that is sealed. */
async function install() {
  const server = await serve({});
  const env = { DATABASE_URL: server.databaseUrl };
  const dashboard = await openDashboard({ ...env, TESSERA_PRIVATE_WEBHOOKS: 'true' });
  onTestFinished(() => dashboard.close());
  const { services } = dashboard;
  const app = await newApp({ server });
  const appId = Number(app.appId);
  const { url } = await app.issueLink({ destination: 'myapp://a', kind: 'A' });
  await saveChannels(services, appId, channels);
  for (const environment of ['both', 'sandbox']) await saveApnsKey(services, appId, environment, apnsKey);
  const { webhook } = await readChannels(services, appId);

  async function expectAllKept(serverEnv, secret?) {
    const client = app.via(await serve({ ...env, ...serverEnv }));
    await client.send('a', [tap(at(1), { url })]);
    expect(new Set((await client.exportEvents()).map(({ signature }) => signature))).toEqual(
      new Set(['valid']),
    );
    const vault = new Vault(secret ?? serverEnv.TESSERA_SECRET);
    expect((await readChannels({ ...services, vault }, appId)).webhook).toEqual(webhook);
    const keys = await readApnsKeys(services.sql, appId);
    expect(keys.map(({ sealedKey }) => vault.open(sealedKey).toString())).toEqual([apnsKey.key, apnsKey.key]);
  }
  return { server, env, dashboard, services, app, appId, url, expectAllKept };
}

function secretInFile() {
  const dataDir = mkdtempSync(join(tmpdir(), 'tessera-secret-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  writeFileSync(join(dataDir, 'secret'), `${TEST_SECRET}\n`);
  const read = (name = 'secret') => readFileSync(join(dataDir, name), 'utf8').trim();
  return { dataDir, read, fileEnv: { TESSERA_DATA_DIR: dataDir, TESSERA_SECRET: undefined } };
}

const soon = { timeout: 20_000 };
const waiters = (sql) =>
  sql`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;

test('every link and sealed key is kept, and a server with the old secret refuses aloud', async () => {
  const { server, env, dashboard, services, app, appId, url, expectAllKept } = await install();
  const person = await dashboard.person({ teamId: app.teamId });
  const rotate = (secret) => runCli(['rotate-secret'], { ...env, TESSERA_NEW_SECRET: secret });
  expect(await rotate(undefined)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Set TESSERA_NEW/),
  });
  expect(await rotate('x')).toMatchObject({ code: 1, stderr: expect.stringContaining('is weak') });
  const { stdout } = await rotate(NEW_SECRET);
  expect(stdout).toContain('Signing keys: 1. Webhooks: 1. APNs keys: 2.');
  expect(stdout).not.toContain(NEW_SECRET);
  expect((await rotate(NEW_SECRET)).stdout).toContain('already uses');

  const body = () => ({ device: { id: 'a' }, events: [tap(at(1), { url })] });
  await expect
    .poll(() => app.api('POST', '/api/v1/events', body(), app.sdkKey), soon)
    .toMatchObject({ status: 503 });
  await expect.poll(server.output, soon).toContain('restart it with the new one');
  expect((await app.api('GET', '/api/ready')).status).toBe(503);
  for (const seal of [
    () => rotateSigningKey(services, appId),
    () => createApp(services, app.teamId, { name: 'Late', timezone: 'UTC' }),
    () => saveApnsKey(services, appId, 'both', apnsKey),
    () => saveChannels(services, appId, { ...channels, url: 'http://127.0.0.1:1/other' }),
  ])
    await expect(seal()).rejects.toThrow('restart it with the new one');
  expect((await person.call('insights.alertChannels', { appId: app.appId })).status).toBe(401);

  await expectAllKept({ TESSERA_SECRET: NEW_SECRET });
});

test('a key that is being stored when the rotation begins is sealed anew too', async () => {
  const { services, appId, expectAllKept } = await install();
  const { db, sql, vault } = services;
  let rotation;
  await whileSecretHolds(db, vault, async (tx) => {
    await rotateSigningKey({ db: tx, vault }, appId);
    rotation = rotateSecret(db, vault, new Vault(NEW_SECRET));
    await expect.poll(() => waiters(sql), soon).toHaveLength(1);
  });
  expect((await rotation).get('Signing keys')).toBe(2);
  await expectAllKept({ TESSERA_SECRET: NEW_SECRET });
});

test('a secret in the data directory outlasts a rotation that is killed, and is replaced by one that ends', async () => {
  const { env, services, expectAllKept } = await install();
  const { dataDir, read, fileEnv } = secretInFile();
  // By the time it waits for this table, it has sealed everything anew.
  await services.sql.begin(async (sql) => {
    await sql`lock sessions`;
    const { child, exited } = spawnCli(['rotate-secret'], { ...env, ...fileEnv });
    await expect.poll(() => waiters(services.sql), soon).toHaveLength(1);
    child.kill('SIGKILL');
    await exited;
  });
  await expectAllKept(fileEnv, TEST_SECRET);

  expect(await runCli(['rotate-secret'], { ...env, ...fileEnv })).toMatchObject({ code: 0 });
  expect(
    readdirSync(dataDir)
      .filter((name) => !name.startsWith('tessera-cache-'))
      .sort()
      .map((name) => read(name) === TEST_SECRET),
  ).toEqual([false, true]);
  expect(statSync(join(dataDir, 'secret')).mode & 0o777).toBe(0o600);
  await expectAllKept(fileEnv, read());
});

test('after a crash on either side of the commit, the next start takes the secret that the database has', async () => {
  const { services, expectAllKept } = await install();
  const { dataDir, read, fileEnv } = secretInFile();
  const rotate = (beforeCommit) =>
    rotateSecret(services.db, services.vault, new Vault(NEW_SECRET), beforeCommit);

  const crashing = rotate(() => {
    stageSecret(dataDir, NEW_SECRET);
    throw new Error('Crashed');
  });
  await expect(crashing).rejects.toThrow('Crashed');
  await expectAllKept(fileEnv, TEST_SECRET);
  expect(read()).toBe(TEST_SECRET);

  await rotate(() => stageSecret(dataDir, NEW_SECRET));
  await expectAllKept(fileEnv, NEW_SECRET);
  expect(read()).toBe(NEW_SECRET);
});

test('no sealed column is left out', async () => {
  const columns = await withSql(
    sharedServer().databaseUrl,
    (sql) =>
      sql`select from information_schema.columns where table_schema = 'public' and column_name like 'sealed%'`,
  );
  expect(columns).toHaveLength(Object.keys(SEALED_COLUMNS).length);
});
