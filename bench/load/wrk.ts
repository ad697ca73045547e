import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '@/db/connect';
import { packageRoot } from '@/server/platform/paths';
import type { Traffic } from './traffic';

export const CONNECTIONS = 64;
const SCRIPT = join(packageRoot, 'bench/load/requests.lua');
const MISSING = 'This part needs wrk. Install it with "apt install wrk" or "brew install wrk".';

export interface Load {
  port: number;
  traffic: Traffic;
  seconds: number;
}

export interface Post {
  path: string;
  key: string;
  body: string;
}

export function sendAtPeak({ port, traffic, seconds }: Load, onStart?: () => void): Promise<number> {
  const posts = traffic.requests.map(({ sdkKey, body }) => ({ path: '/api/v1/events', key: sdkKey, body }));
  return postAtPeak(port, posts, seconds, onStart);
}

/**
 * Each connection sends again as soon as it is answered. Resolves with the number of answers, and fails unless
 * each was a 200 or a 202. `onStart` is called once wrk has read the requests.
 */
export async function postAtPeak(
  port: number,
  posts: Post[],
  seconds: number,
  onStart?: () => void,
): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'tessera-wrk-'));
  const file = join(folder, 'requests');
  let output = '';
  try {
    writeFileSync(file, posts.map(({ path, key, body }) => `${path} ${key} ${body}\n`).join(''));
    const options = ['-t1', `-c${CONNECTIONS}`, `-d${Math.ceil(seconds)}s`, '--timeout', '30s', '-s', SCRIPT];
    const wrk = spawn('wrk', [...options, `http://127.0.0.1:${port}`, '--', file], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    wrk.stdout.once('data', () => onStart?.()).on('data', (chunk: Buffer) => (output += chunk.toString()));
    await once(wrk, 'close');
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? new Error(MISSING) : error;
  } finally {
    rmSync(folder, { recursive: true });
  }
  const answers = Number(/^answered: (\d+)/m.exec(output)?.[1]);
  if (!answers) throw new Error(/^failed: (.*)/m.exec(output)?.[1] ?? `wrk got no answer.\n${output}`);
  return answers;
}
