import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';

/** Runs a shell command that needs Swift. */
export async function trySwift(command: string, env = {}) {
  const child = spawn('scripts/with-swift', ['sh', '-c', `(${command}) 2>&1`], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  return { output, code };
}

/** The same for one that must succeed. Gives its output. */
export async function swift(command: string, env = {}) {
  const { output, code } = await trySwift(command, env);
  expect(code, output.replace(/^Test Case .* (started|passed) .*\n/gm, '')).toBe(0);
  return output;
}
