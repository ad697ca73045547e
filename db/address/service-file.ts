import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { badAddress, type Keywords } from './keywords';

/** The keywords under `[name]` in libpq's connection service file. */
export function readService(name: string, env: Partial<Keywords>): Keywords {
  const files = [
    env.PGSERVICEFILE ?? join(env.HOME ?? '', '.pg_service.conf'),
    join(env.PGSYSCONFDIR ?? '/etc/postgresql-common', 'pg_service.conf'),
  ];
  const section = files
    .flatMap((file) => (existsSync(file) ? readFileSync(file, 'utf8').split(/^\s*\[/m) : []))
    .find((text) => text.startsWith(`${name}]`));
  if (!section)
    throw badAddress(
      `the service ${name} is not in ${files.join(' or ')}. Check service, PGSERVICE and PGSERVICEFILE.`,
    );
  return Object.fromEntries(
    [...section.matchAll(/^\s*(\w+)=(.+)$/gm)].map(([, key = '', value = '']) => [key, value.trim()]),
  );
}
