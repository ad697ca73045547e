import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Running } from './processes';
import { count, type Result } from './table';

/** Without /proc, each sample starts a process. */
const SAMPLE_MS = process.platform === 'linux' ? 50 : 500;

function residentMegabytes(pid: number): number {
  const kilobytes =
    process.platform === 'linux'
      ? /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
      : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]);
  return Number(kilobytes) / 1024;
}

/** The most that the server held while `work` ran. */
export async function peakMemory<T>(
  server: Running,
  work: Promise<T>,
): Promise<{ value: T; megabytes: number }> {
  const ended = work.then(() => true);
  let megabytes = 0;
  do megabytes = Math.max(megabytes, residentMegabytes(server.pid));
  while (!(await Promise.race([ended, sleep(SAMPLE_MS, false)])));
  return { value: await work, megabytes };
}

export function memoryResult(measure: string, megabytes: number, limit: number): Result {
  const figure = `${count(megabytes)} MB`;
  return { measure, tessera: figure, figure, target: `≤ ${count(limit)} MB`, met: megabytes <= limit };
}
