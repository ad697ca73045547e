import { setTimeout as sleep } from 'node:timers/promises';
import type { Reply } from './route';

const PIECE_LENGTH = 256 * 1024;
/** Some clients, Node among them, take a reset for a normal end if it arrives together with data. */
const QUIET_MS = 500;

type Piece = string | Uint8Array;

/** Sends a download piece by piece, and asks before each piece and before the end whether it may go on. */
export function revocable(reply: Reply, isAllowed: () => Promise<boolean>, cutOff: () => void): Reply {
  const { body, headers } = reply;
  if (body === undefined || (typeof body === 'string' && body.length <= PIECE_LENGTH)) return reply;

  async function mayGoOn(): Promise<boolean> {
    if (await isAllowed()) return true;
    await sleep(QUIET_MS);
    cutOff();
    return false;
  }
  async function* guarded(pieces: AsyncIterable<Piece> | Iterable<Piece>): AsyncGenerator<Piece> {
    for await (const piece of pieces) {
      if (!(await mayGoOn())) return;
      yield piece;
    }
    await mayGoOn();
  }
  if (typeof body !== 'string') return { ...reply, body: guarded(body) };
  // As bytes, a slow reader's file is outside the heap.
  const bytes = Buffer.from(body);
  const length = { 'content-length': String(bytes.length) };
  return { ...reply, headers: { ...headers, ...length }, body: guarded(piecesOf(bytes)) };
}

function* piecesOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += PIECE_LENGTH)
    yield bytes.subarray(start, start + PIECE_LENGTH);
}
