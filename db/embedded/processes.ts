import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';

const HAS_PROC = existsSync('/proc/self/stat');
/** `ps` and Postgres each round the time of a start. */
const SLACK_SECONDS = 2;

/** What a `postmaster.pid` file says. */
export interface Claim {
  pid: number;
  folder: string;
  startSeconds: number;
}

/** In a copied folder, or after a reboot, the id can be a stranger's or another Postgres's. */
export function isPostmaster(claim: Claim, folder: string, hasProc = HAS_PROC): boolean {
  if (hasProc) return isRunning(claim.pid, 'postgres') && mayBeSameFolder(`/proc/${claim.pid}/cwd`, folder);
  return isRunning(claim.pid) && mayBeSameFolder(claim.folder, folder) && matchesPs(claim);
}

/** A process that got the id later has also started later. */
function matchesPs({ pid, startSeconds }: Claim): boolean {
  const { stdout, error } = spawnSync('/bin/ps', ['-ww', '-p', String(pid), '-o', 'lstart=', '-o', 'comm='], {
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
    encoding: 'utf8',
  });
  // Taking a running Postgres for gone would start a second one on its files.
  if (error) throw new Error(`Cannot tell whether process ${pid} is Postgres (${error.message}).`);
  const [, started] = /^(.+? \d{4}) +(?:.*\/)?postgres$/.exec(stdout.trim()) ?? [];
  return started !== undefined && Date.parse(`${started} UTC`) / 1000 <= startSeconds + SLACK_SECONDS;
}

/** Whether `pid` runs and, where the system can tell, has that name. Ids are reused after a restart. */
export function isRunning(pid: number, name?: string): boolean {
  try {
    process.kill(pid, 0);
    if (!HAS_PROC) return true;
    // In a container without an init, a killed process lingers as a zombie.
    const [, command, state] = /\((.*)\) (\S)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? [];
    return state !== 'Z' && (name === undefined || command === name);
  } catch {
    return false;
  }
}

/** False only where the system can tell that they differ. */
function mayBeSameFolder(one: string, other: string): boolean {
  try {
    const [actual, wanted] = [statSync(one), statSync(other)];
    return actual.dev === wanted.dev && actual.ino === wanted.ino;
  } catch {
    return true;
  }
}
