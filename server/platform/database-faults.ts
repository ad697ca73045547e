import { codedError, type Fault, faultOf } from '@/db/connect';
import { log } from './log';
import { FAULT_MESSAGES } from './refusal';

const QUIET_MS = 60_000;

const lastSeen = new Map<Fault, number>();
const lastLogged = new Map<Fault, number>();

/** Logs why the database turned work down, once a minute for each cause, since every request may meet it. */
export function noteFault(error: unknown): void {
  const fault = faultOf(error);
  if (!fault) return;
  const now = performance.now();
  lastSeen.set(fault, now);
  if (now - (lastLogged.get(fault) ?? -Infinity) < QUIET_MS) return;
  lastLogged.set(fault, now);
  log[fault === 'disk_full' ? 'error' : 'warn'](
    { cause: fault, ...codedError(error) },
    FAULT_MESSAGES[fault],
  );
}

/** When this process last met the fault, by `performance.now()`. */
export function lastSeenAt(fault: Fault): number {
  return lastSeen.get(fault) ?? -Infinity;
}
