// Runs the built program. The global setup uses this file too, so it must not import vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@/db/embedded/cluster';

export { freePort };

/** Undefined takes a default away. */
export type Env = Record<string, string | undefined>;

export const TEST_SECRET = 'a-secret-for-tests-and-nothing-else';

const CLI = join(import.meta.dirname, '../../dist/cli.js');
const DEFAULTS = {
  TZ: 'America/St_Johns',
  // As `bin/tessera.js` sets it.
  UV_THREADPOOL_SIZE: '24',
  TESSERA_SECRET: TEST_SECRET,
  TESSERA_ROLES: 'ingest,worker',
  TESSERA_ADDRESS_LIMIT: '0',
  // Nothing listens here. It keeps a test that forgets its stand-in from reaching Apple.
  TESSERA_APNS_URL: 'http://127.0.0.1:1',
};

export interface ServerAddress {
  url: string;
  /** Absent when the server runs its own embedded Postgres. */
  databaseUrl?: string;
}

export interface TestServer extends ServerAddress {
  pid: number;
  /** What it was started with: `startServer(server.env)` brings it back on the same port and database. */
  env: Env;
  /** Both streams so far. */
  output(): string;
  /** Signals the process, and gives its exit code once it has gone. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

export function spawnCli(args: string[], env: Env) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(TESSERA_|DATABASE_URL$|PORT$|NODE_ENV$)/.test(name),
  );
  const child = spawn(process.execPath, [CLI, ...args], {
    env: { ...Object.fromEntries(inherited), ...DEFAULTS, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const printed = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  const exited = once(child, 'close').then(([code]) => code as number | null);
  return { child, printed, exited };
}

export async function spawnServer(given: Env): Promise<TestServer> {
  const env: Env = { PORT: String(await freePort()), ...given };
  const { child, printed, exited } = spawnCli(['start'], env);
  const output = () => printed.stdout + printed.stderr;
  while (!printed.stdout.includes('is running at')) {
    const state = await Promise.race([exited, sleep(20, 'starting')]);
    if (state !== 'starting') throw new Error(`The server did not start:\n${output()}`);
  }
  return {
    url: `http://127.0.0.1:${env.PORT}`,
    databaseUrl: env.DATABASE_URL,
    pid: Number(child.pid),
    env,
    output,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}
