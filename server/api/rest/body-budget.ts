// Bounds the memory that bodies take, from their first byte until their request is answered.
import type { IncomingMessage } from 'node:http';
import { ByteBudget } from '@/server/platform/byte-budget';
import { Refusal } from '@/server/platform/refusal';

const MAX_BYTES_A_KEY = 32 * 2 ** 20;

const budget = new ByteBudget({ each: MAX_BYTES_A_KEY, all: 3 * MAX_BYTES_A_KEY });
const byRequest = new WeakMap<IncomingMessage, number>();

/** The key has been checked before a body is read. */
const keyOf = ({ headers }: IncomingMessage): string => headers.authorization?.trim().slice(-20) ?? '';

/** Counts `bytes` against the request's key, or else returns a refusal. */
export function chargeBody(request: IncomingMessage, bytes: number): Refusal | undefined {
  if (budget.take(keyOf(request), bytes)) {
    return new Refusal('unavailable', 'Too many uploads are under way. Send this again shortly.', {
      retryAfter: 2,
    });
  }
  byRequest.set(request, (byRequest.get(request) ?? 0) + bytes);
  return undefined;
}

export function releaseBody(request: IncomingMessage): void {
  const bytes = byRequest.get(request);
  if (!bytes) return;
  byRequest.delete(request);
  budget.release(keyOf(request), bytes);
}
