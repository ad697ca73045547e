// A reply stays in memory until its reader has taken it. This bounds how much, and for how long.
import type { ServerResponse } from 'node:http';
import { finished } from 'node:stream';
import { ByteBudget } from '@/server/platform/byte-budget';
import { Refusal, serverBusy } from '@/server/platform/refusal';
import { cutOff } from './cut-off';

/** The system's own buffers take a reply of this length at once. */
const SMALL = 64 * 1024;

const unsent = new ByteBudget({ each: 16 * 2 ** 20, all: 192 * 2 ** 20 });

/** Counts a finished reply against its owner until it is sent, or refuses it. */
export function chargeReply(response: ServerResponse, owner: string, length: number): void {
  if (length <= SMALL) return;
  const passed = unsent.take(owner, length);
  if (passed === 'all') throw serverBusy();
  if (passed === 'each') {
    const message = 'Too many large answers are still being downloaded. Let them finish, and ask again.';
    throw new Refusal('rate_limited', message, { retryAfter: 5 });
  }
  finished(response, () => unsent.release(owner, length));
}

/** Node looks at a long write only that often, so the cut can take up to twice the time. */
export function cutOffOnceStalled(response: ServerResponse, seconds: number): void {
  // With nothing to send, the silence is the server's. Its next write starts the clock again.
  response.setTimeout(seconds * 1000, () => response.writableLength > 0 && cutOff(response.req));
}
