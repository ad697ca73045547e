import type { IncomingMessage } from 'node:http';

/** Ends a reply so that it cannot pass for whole. Over HTTP/1.0 that takes a reset, since a close is its normal end. */
export function cutOff({ httpVersion, socket }: IncomingMessage): void {
  if (httpVersion === '1.0' && !socket.destroyed) socket.resetAndDestroy();
  else socket.destroy();
}
