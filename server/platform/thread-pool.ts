import { Piscina } from 'piscina';
import { bundlePath } from './paths';
import type { ThreadData } from './thread-worker';

const IDLE_MS = 10 * 60_000;

/** Threads that start on demand, and each run one task of the named bundle at a time. */
export function threadPool<Task, Result>(
  bundle: string,
  maxThreads: number,
  databaseUrl: string,
): Piscina<Task, Result> {
  return new Piscina<Task, Result>({
    filename: bundlePath(bundle),
    minThreads: 0,
    maxThreads,
    idleTimeout: IDLE_MS,
    // An idle thread must keep its event loop turning, to notice when Postgres hangs up.
    atomics: 'disabled',
    recordTiming: false,
    resourceLimits: { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 1024 },
    workerData: { databaseUrl } satisfies ThreadData,
  });
}
