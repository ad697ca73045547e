import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@/db/embedded/cluster';
import { packageRoot } from '@/server/platform/paths';
import { required } from '@/server/platform/required';

export interface Running {
  pid: number;
  port: number;
  url: string;
  stop(): Promise<void>;
}

/** Runs a Node program that listens on PORT, and waits until it answers. */
export async function startServer(args: string[], env: Record<string, string>): Promise<Running> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const child = spawn(process.execPath, args, {
    cwd: packageRoot,
    env: { ...process.env, ...env, NODE_ENV: 'production', PORT: String(port) },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(child, 'exit');
  const kill = (): void => void child.kill();
  process.on('exit', kill);
  const answers = (): Promise<boolean> =>
    fetch(`${url}/api/health`).then(
      ({ status }) => status < 500,
      () => false,
    );
  while (!(await answers())) {
    if (child.exitCode !== null) throw new Error(`${args.join(' ')} did not start.`);
    await sleep(100);
  }
  return {
    pid: required(child.pid, 'a process id'),
    port,
    url,
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}
