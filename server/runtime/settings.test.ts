import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { environment, readSettings } from './settings';

test.each([
  'postgres://me:p%23ss@localhost/db',
  'postgresql://localhost:5432/db?user=me@example.com',
  'postgres://[::1]:5432/db?user=me@example.com',
  'postgres://me:pw@one:5432,two:5432/db',
])('%s is taken as it is', (url) => expect(readSettings({ DATABASE_URL: url }).databaseUrl).toBe(url));

test.each(['p#ss', 'p/ss', 'p?ss', '12#34'])('the password %s must be escaped', (password) => {
  expect(() => readSettings({ DATABASE_URL: `postgres://me:${password}@localhost/db` })).toThrow(
    /^DATABASE_URL: has #, \/ or \? in its password; write them as %23, %2F and %3F$/,
  );
});

test('the docs list each setting once, and no other', () => {
  const page = readFileSync(new URL('../../docs/hosting.md', import.meta.url), 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith('Settings')) ?? '';
  const firstColumn = section.match(/^\|[^|]*/gm)?.join() ?? '';
  expect(firstColumn.match(/(?<=`)[A-Z_]+(?=`)/g)?.sort()).toEqual(Object.keys(environment.shape).sort());
});
