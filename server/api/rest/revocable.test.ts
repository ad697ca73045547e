import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { revocable } from './revocable';

const body = '東京 😀,1\r\n'.repeat(70_000);

test.each([
  [6, true],
  [5, false],
  [1, false],
])('a long file that is allowed %i times is left to end: %s', async (times, isLeft) => {
  const cutOff = vi.fn();
  let asked = 0;
  const reply = revocable({ body }, async () => ++asked <= times, cutOff);
  expect(reply.headers).toEqual({ 'content-length': String(Buffer.byteLength(body)) });
  expect((await text(reply.body as AsyncIterable<string>)) === body).toBe(times >= 5);
  expect(cutOff).toHaveBeenCalledTimes(isLeft ? 0 : 1);
});
