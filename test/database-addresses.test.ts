// DATABASE_URL and the PG variables as people have them, against a Postgres with TLS under a private authority.
import { chownSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject, test, vi } from 'vitest';
import { connect } from '@/db/connect';
import { type EmbeddedPostgres, useEmbeddedPostgres } from '@/db/embedded';
import { openDataDir } from '@/server/platform/data-dir';
import { openDatabase } from '@/server/platform/open-database';
import { readSettings } from '@/server/platform/settings';
import { type Env, startServer, withSql } from './support';
import { makeCertificate } from './support/certificates';
import { clusterUrl } from './support/cluster';
import { expectToWork, run } from './support/databases';

const folder = mkdtempSync(join(tmpdir(), 'tessera-tls-'));
let postgres: EmbeddedPostgres;

/** Writes in the port for `$port`, and the folder of the certificates for `~`. */
const fill = (text: string) => text.replaceAll('$port', new URL(postgres.url).port).replaceAll('~', folder);
const TLS_ONLY = 'postgres://tls_only:hunter2@localhost:$port/one';
const BY_NUMBER = TLS_ONLY.replace('localhost', '127.0.0.1');
const BY_CERTIFICATE = 'postgres://by_certificate@localhost:$port/one';

beforeAll(async () => {
  postgres = await useEmbeddedPostgres(openDataDir(folder), console.error);
  for (const authority of ['ours', 'other']) makeCertificate(folder, authority);
  makeCertificate(folder, 'by_certificate', 'ours');
  const { cert, key } = makeCertificate(folder, 'localhost', 'ours');
  writeFileSync(join(folder, 'pgpass'), '*:*:*:tls_only:hunter2\n', { mode: 0o600 });
  writeFileSync(
    join(folder, 'services'),
    fill('[stats]\nhost=localhost\nport=$port\nuser=tls_only\npassword=hunter2\ndbname=one\n'),
  );
  await withSql(postgres.url, async (sql) => {
    const [{ hba_file: rules }] = await sql`show hba_file`;
    chownSync(key, statSync(rules).uid, statSync(rules).gid);
    writeFileSync(
      rules,
      `hostssl all tls_only,odd all scram-sha-256
       hostnossl all plain_only all scram-sha-256
       hostssl all by_certificate all cert
       host all tessera all scram-sha-256\n`,
    );
    for (const statement of [
      `create role tls_only login password 'hunter2'`,
      `create role plain_only login password 'hunter2'`,
      `create role odd login password 'p@s/s?w#o:r+d'`,
      `create role by_certificate login`,
      `create database one owner tls_only`,
      `create database two owner tls_only`,
      `alter system set ssl_cert_file = '${cert}'`,
      `alter system set ssl_key_file = '${key}'`,
      `alter system set ssl_ca_file = '${folder}/ours.crt'`,
      `alter system set ssl = on`,
      `select pg_reload_conf()`,
    ])
      await sql.unsafe(statement);
  });
  await vi.waitUntil(async () => (await run(postgres.url, 'show ssl'))[0].ssl === 'on', 20_000);
});
afterEach(() => vi.unstubAllEnvs());
afterAll(async () => {
  await postgres.release();
  rmSync(folder, { recursive: true });
});

/** Connects as the server does, and says whether that is encrypted. */
async function isEncrypted(address: string, env: Env = {}) {
  for (const [name, value] of Object.entries({ HOME: '~', ...env })) vi.stubEnv(name, fill(value));
  const { url } = await openDatabase(readSettings({ DATABASE_URL: fill(address) }));
  const { sql } = connect(url, 1, 20);
  try {
    return (await sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()`)[0].ssl;
  } finally {
    await sql.end();
  }
}

test.each<[string, Env?]>([
  [TLS_ONLY],
  [`${TLS_ONLY}\n`],
  [`${TLS_ONLY}?sslmode=allow`],
  [`${TLS_ONLY}?sslmode=require&channel_binding=require`],
  [`${TLS_ONLY}?sslmode=no-verify`],
  [`${TLS_ONLY}?sslmode=no-verify`, { PGSSLROOTCERT: '~/other.crt' }],
  [`${TLS_ONLY}?sslmode=require`, { PGSSLMODE: 'disable' }],
  [`${TLS_ONLY}?sslmode=verify-full`, { PGSSLROOTCERT: '~/ours.crt' }],
  [TLS_ONLY, { PGSSLMODE: 'verify-full', PGSSLROOTCERT: '~/ours.crt' }],
  [`${TLS_ONLY}?sslmode=verify-full&sslrootcert=~/ours.crt&hostaddr=127.0.0.1`],
  [`${BY_NUMBER}?sslmode=verify-ca&sslrootcert=~/ours.crt`],
  [`${TLS_ONLY}?sslmode=require&sslnegotiation=direct`],
  [`${TLS_ONLY}?pgbouncer=true&connection_limit=1`],
  [`${TLS_ONLY}?schema=public&pool_timeout=0&sslaccept=accept_invalid_certs`],
  [`${TLS_ONLY}?keepalives=1&keepalives_idle=30&gssencmode=disable&target_session_attrs=any`],
  [`${TLS_ONLY}?connect_timeout=10&application_name=a%20b&options=-c%20work_mem%3D8MB&client_encoding=utf8`],
  [TLS_ONLY, { PGTARGETSESSIONATTRS: 'any' }],
  [TLS_ONLY.replace('postgres', 'postgresql+psycopg2')],
  ['jdbc:postgresql://localhost:$port/one?user=tls_only&password=hunter2&currentSchema=public'],
  ["host=localhost port=$port user=odd password='p@s/s?w#o:r+d' dbname=one"],
  ['postgres://odd:p%40s%2Fs%3Fw%23o%3Ar%2Bd@localhost:$port/one'],
  ['postgres://odd:p@s/s?w#o:r+d@localhost:$port/one'],
  ['postgres:///one', { PGHOST: 'localhost', PGPORT: '$port', PGUSER: 'tls_only', PGPASSWORD: 'hunter2' }],
  ['postgres://tls_only@localhost:$port/one', { PGPASSFILE: '~/pgpass' }],
  ['service=stats', { PGSERVICEFILE: '~/services' }],
  [`${BY_CERTIFICATE}?sslcert=~/by_certificate.crt&sslkey=~/by_certificate.key`],
  [BY_CERTIFICATE, { PGSSLCERT: '~/by_certificate.crt', PGSSLKEY: '~/by_certificate.key' }],
])('%j connects over TLS, with %j', async (address, env) => {
  expect(await isEncrypted(address, env)).toBe(true);
});

test('with no sslmode, a role that takes no TLS is reached without', async () => {
  expect(await isEncrypted(TLS_ONLY.replace('tls_only', 'plain_only'))).toBe(false);
});

// Citus turns TLS on when it is installed.
test.skipIf(clusterUrl)('with no sslmode, a server that takes no TLS is reached without', async () => {
  const withoutTls = inject('postgresUrl').replace(/\?.*/, '');
  expect(await isEncrypted(withoutTls)).toBe(false);
  await expect(isEncrypted(withoutTls, { PGSSLMODE: 'require' })).rejects.toThrow('sslmode=prefer');
});

test.each<[string, RegExp, Env?]>([
  [`${TLS_ONLY}?sslmode=disable`, /set sslmode=require in DATABASE_URL/],
  [`${TLS_ONLY}?sslmode=verify-full`, /does not trust.*sslrootcert.*PGSSLROOTCERT/],
  [`${TLS_ONLY}?ssl=true`, /does not trust.*sslmode=no-verify/],
  [`${TLS_ONLY}?sslrootcert=system`, /does not trust/],
  [`${TLS_ONLY}?sslmode=require`, /does not trust/, { PGSSLROOTCERT: '~/other.crt' }],
  [`${TLS_ONLY}?sslmode=verify-ca`, /Cannot read .*none.*PGSSLROOTCERT/, { PGSSLROOTCERT: '~/none' }],
  [`${BY_NUMBER}?sslmode=verify-full&sslrootcert=~/ours.crt`, /another name.*sslmode=verify-ca/],
  [`${TLS_ONLY}?sslmode=required`, /^DATABASE_URL: sslmode.*one of disable/],
  [`${TLS_ONLY}?sslmod=require`, /"sslmod".*remove that parameter in DATABASE_URL/],
  [`${TLS_ONLY}?target_session_attrs=standby`, /target_session_attrs in DATABASE_URL/],
  [TLS_ONLY.replace('hunter2', 'hunter2x'), /Check the user and password in DATABASE_URL/],
  [TLS_ONLY.replace('tls_only', 'nobody'), /pg_hba\.conf\.$/],
  [TLS_ONLY.replace('/one', '/three'), /Create that database/],
  [TLS_ONLY.replace('postgres', 'mysql'), /^DATABASE_URL: must start with postgres/],
  [BY_CERTIFICATE, /Check sslcert and sslkey/],
  [`${BY_CERTIFICATE}?sslcert=~/by_certificate.crt&sslkey=~/other.key`, /belong together/],
])('%s is refused with %s', async (address, advice, env) => {
  const message = await isEncrypted(address, env).catch((error) => error.message);
  expect(message).toMatch(advice);
  expect(message).not.toContain('hunter2');
});

test('every thread and command finds its way to a database that takes only TLS', async () => {
  await expectToWork(fill(TLS_ONLY), fill('postgres://tls_only:hunter2@localhost:$port/two?pgbouncer=true'));
});

test('the log names the parameters that have no effect', async () => {
  const server = await startServer({ DATABASE_URL: fill(`${TLS_ONLY}?pgbouncer=true&connection_limit=1`) });
  await server.stop();
  expect(server.output()).toContain('have no effect: connection_limit.');
});
