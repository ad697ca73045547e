// Bounds the memory that bodies take, from their first byte until their request is answered.
import type { IncomingMessage } from 'node:http';
import { Refusal } from '@/server/platform/refusal';

const MAX_BYTES_A_KEY = 32 * 2 ** 20;
const MAX_BYTES = 3 * MAX_BYTES_A_KEY;

const byRequest = new WeakMap<IncomingMessage, number>();
const byKey = new Map<string, number>();
let total = 0;

/** The key has been checked before a body is read. */
const keyOf = ({ headers }: IncomingMessage): string => headers.authorization?.trim().slice(-20) ?? '';

/** Counts `bytes` against the request's key, or else returns a refusal. A key that floods fills its own share only. */
export function chargeBody(request: IncomingMessage, bytes: number): Refusal | undefined {
  const key = keyOf(request);
  const used = byKey.get(key) ?? 0;
  if (used > MAX_BYTES_A_KEY || total > MAX_BYTES) {
    return new Refusal('unavailable', 'Too many uploads are under way. Send this again shortly.', {
      retryAfter: 2,
    });
  }
  byRequest.set(request, (byRequest.get(request) ?? 0) + bytes);
  byKey.set(key, used + bytes);
  total += bytes;
  return undefined;
}

export function releaseBody(request: IncomingMessage): void {
  const bytes = byRequest.get(request);
  if (!bytes) return;
  byRequest.delete(request);
  const key = keyOf(request);
  const left = (byKey.get(key) ?? 0) - bytes;
  if (left > 0) byKey.set(key, left);
  else byKey.delete(key);
  total -= bytes;
}
