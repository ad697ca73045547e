import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';

/** Runs a shell command under a wrapper such as `scripts/with-swift`, and gives all that it printed. */
export async function tryCommand(wrapper: string, command: string, env = {}) {
  const child = spawn(wrapper, ['sh', '-c', `(${command}) 2>&1`], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  return { output, code };
}

/** The same for one that must succeed. */
export async function runCommand(wrapper: string, command: string, env = {}) {
  const { output, code } = await tryCommand(wrapper, command, env);
  expect(code, output.replace(/^Test Case .* (started|passed) .*\n/gm, '')).toBe(0);
  return output;
}
