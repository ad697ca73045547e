import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import { errorCode } from '@/db/connect';
import { MINUTE } from '@/server/platform/time/days';

const NAME = /^tessera-cache-(.*)-(\d+)-[\da-f]{8}$/;
/** A running process touches its folder far more often. */
const ABANDONED_MS = 2 * MINUTE;

/** A file vanished or was cut short between its writing and its reading. */
export class FileLost extends Error {}

/** This process's folder for cached parts, spills and files under way. Anything in it may vanish at any time. */
export class CacheFolder {
  private readonly name = `tessera-cache-${hostname()}-${process.pid}-${randomUUID().slice(0, 8)}`;
  private choice = 0;

  /** `roots` are the places for it, the best one first. */
  constructor(private readonly roots: string[]) {}

  get path(): string {
    return join(this.roots[this.choice % this.roots.length] ?? '', this.name);
  }

  /** A path in it that nothing has used. */
  newPath(): string {
    this.create();
    return join(this.path, randomUUID());
  }

  create(): void {
    fs.mkdirSync(this.path, { recursive: true, mode: 0o700 });
  }

  /** For when its disk is full or cannot be written. */
  moveOn(): void {
    this.choice++;
  }

  /** Shows that this folder is in use, and removes those of processes that died, which may hold erased data. */
  async sweep(): Promise<void> {
    for (const root of this.roots) {
      for (const entry of await fs.promises.readdir(root).catch(() => [])) {
        const path = join(root, entry);
        if (entry === this.name)
          await fs.promises.utimes(path, new Date(), new Date()).catch(() => undefined);
        else if (isAbandoned(path)) await removeQuietly(path);
      }
    }
  }

  async remove(): Promise<void> {
    for (const root of this.roots) await removeQuietly(join(root, this.name));
  }
}

export function removeQuietly(path: string): Promise<void> {
  return fs.promises.rm(path, { recursive: true, force: true }).catch(() => undefined);
}

function isAbandoned(path: string): boolean {
  const [, host, pid] = NAME.exec(basename(path)) ?? [];
  if (pid === undefined) return false;
  if (host === hostname() && !isRunning(Number(pid))) return true;
  return (fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) < Date.now() - ABANDONED_MS;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
