import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { postgresAccount } from '@/db/embedded/runtime';
import { SOON } from '../faults/load';
import { freePort } from '../support';
import { run, scratchFolder } from '../support/databases';

/** Runs PgBouncer in transaction mode before this database, and returns the URL that leads through it. */
export async function pgbouncerBefore(databaseUrl: string, poolSize = 3) {
  const { hostname, port, username, password } = new URL(databaseUrl);
  const url = Object.assign(new URL(databaseUrl), { port: await freePort() });
  const folder = scratchFolder();
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'users.txt'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    [
      '[databases]',
      `* = host=${hostname} port=${port}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${url.port}`,
      'unix_socket_dir =',
      'auth_type = scram-sha-256',
      'auth_file = users.txt',
      'pool_mode = transaction',
      `default_pool_size = ${poolSize}`,
      // Each transaction gets another connection, so that whatever leans on a session fails.
      'server_round_robin = 1',
    ].join('\n'),
  );
  // Like Postgres, it refuses to run as root.
  const pgbouncer = spawn('pgbouncer', ['--quiet', 'pgbouncer.ini'], {
    ...postgresAccount(),
    cwd: folder,
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: 'inherit',
  });
  await once(pgbouncer, 'spawn').catch(() => {
    throw new Error('This test needs PgBouncer. Install it, and put it on the PATH.');
  });
  const closed = once(pgbouncer, 'close');
  onTestFinished(async () => {
    pgbouncer.kill('SIGKILL');
    await closed;
  });
  await expect.poll(() => run(url.href, 'select'), SOON).toHaveLength(1);
  return url.href;
}
