import { setTimeout as sleep } from 'node:timers/promises';
import { noteFault } from './database-faults';
import { logError } from './log';
import { asRefusal } from './refusal';

export interface PeriodicTask {
  /** Waits for the round under way. */
  stop(): Promise<void>;
}

/** Does `work` now, and again after each pause. A failed round is logged, and the next one tries again. */
export function runPeriodically(
  name: string,
  pauseMs: number,
  work: (stopping: AbortSignal) => Promise<void>,
): PeriodicTask {
  const stopping = new AbortController();
  const { signal } = stopping;
  async function loop(): Promise<void> {
    while (!signal.aborted) {
      await work(signal).catch(logFailure(name));
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  }
  const looping = loop();
  return {
    stop() {
      stopping.abort();
      return looping;
    },
  };
}

/** Logs why background work failed. */
export function logFailure(name: string): (error: unknown) => void {
  return (error) => {
    if (asRefusal(error).code === 'unavailable') noteFault(error);
    else logError(error, `${name} failed`);
  };
}
