import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { environment, readSettings } from './settings';

test.each([
  'postgres://me:p%23ss@localhost/db',
  'postgresql://localhost:5432/db?user=me@example.com',
  'postgres://[::1]:5432/db?user=me@example.com',
  'postgres://me:pw@one:5432,two:5432/db',
])('%s is taken as it is', (url) => expect(readSettings({ DATABASE_URL: url }).databaseUrl).toBe(url));

test('whitespace around a value does not count, and the discovery address stands for its issuer', () => {
  const { oidc, port } = readSettings({
    PORT: ' 4000',
    OIDC_ISSUER: 'https://id.example.com/realm/.well-known/openid-configuration\n',
    OIDC_CLIENT_ID: ' tessera',
    OIDC_CLIENT_SECRET: 'secret\r\n',
  });
  expect({ port, ...oidc }).toMatchObject({
    port: 4000,
    issuer: 'https://id.example.com/realm',
    clientId: 'tessera',
    clientSecret: 'secret',
  });
});

test.each([
  ['TESSERA_TRUSTED_PROXIES', '0.0.0.0/0'],
  ['TESSERA_TRUSTED_PROXIES', '10.0.0.1, ::/0'],
  ['TESSERA_TRUSTED_PROXIES', 'proxy.example.com'],
  ['TESSERA_HOST', 'localhost:3000'],
  ['TESSERA_HOST', 'http://localhost'],
  ['TESSERA_HOST', '[::1]'],
  ['TESSERA_KEEP_ALIVE_SECONDS', '0'],
  ['TESSERA_TEAM_CREATORS', 'example.com'],
  ['TESSERA_SSO_ONLY', 'true'],
  ['DATABASE_URL', 'postgres://me:100%@localhost/db'],
  ['SMTP_URL', 'smtps://me:100%@mail.example.com'],
  ['SMTP_URL', 'smtps:mail.example.com'],
  ['OIDC_ISSUER', 'https://id.example.com/?tenant=1'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name}(\\.\\d)?(:| needs) `));
});

test.each(['::', '::1', 'fe80::1%eth0', '0.0.0.0', 'tessera_1'])('TESSERA_HOST=%s is taken', (host) => {
  expect(readSettings({ TESSERA_HOST: host, TESSERA_URL: 'https://example.com' }).host).toBe(host);
});

test('the docs list each setting once, and no other', () => {
  const page = readFileSync(new URL('../../docs/hosting/README.md', import.meta.url), 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith('Settings')) ?? '';
  const firstColumn = section.match(/^\|[^|]*/gm)?.join() ?? '';
  expect(firstColumn.match(/(?<=`)[A-Z_]+(?=`)/g)?.sort()).toEqual(Object.keys(environment.shape).sort());
});
