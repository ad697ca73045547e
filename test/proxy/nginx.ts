import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { SOON } from '../faults/load';
import { freePort } from '../support';

/** Runs nginx with the very configuration that the docs give, but for its addresses and what `alter` changes. */
export async function nginxBefore(
  servers: { url: string }[],
  { port: given = 0, alter = (sample: string) => sample } = {},
) {
  const port = given || (await freePort());
  const doc = readFileSync(join(import.meta.dirname, '../../docs/hosting/scaling.md'), 'utf8');
  const hosts = servers.map(({ url }) => new URL(url).host);
  const sample = /```nginx\n([^`]+)```/
    .exec(doc)[1]
    .replaceAll(/10\.0\.0\.(\d):3000/g, (_, number) => hosts[number - 1])
    .replace(/listen .*/, `listen 127.0.0.1:${port};`);

  const folder = mkdtempSync(join(tmpdir(), 'tessera-nginx-'));
  chmodSync(folder, 0o755);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${use};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid nginx.pid; events {} http { access_log off; ${temporary.join(' ')} ${alter(sample)} }`,
  );
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: 'inherit',
  });
  await once(nginx, 'spawn').catch(() => {
    throw new Error('This test needs nginx. Install it, and put it on the PATH.');
  });
  const closed = once(nginx, 'close');
  onTestFinished(async () => {
    nginx.kill();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  });

  const url = `http://127.0.0.1:${port}`;
  await expect.poll(async () => (await fetch(`${url}/api/ready`)).status, SOON).toBe(200);
  return { url };
}
