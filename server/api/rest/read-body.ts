import type { IncomingMessage } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { errorCode } from '@/db/connect';
import { Refusal } from '@/server/platform/refusal';
import { chargeBody } from './body-budget';

export const MAX_BODY_BYTES = 1024 * 1024;
const BODY_SECONDS = 10;
/** What an object or a list takes once parsed, though it may be two bytes of text. */
const BYTES_A_CONTAINER = 64;

const utf8 = new TextDecoder('utf-8', { fatal: true });

const tooLarge = (): Refusal =>
  new Refusal('too_large', 'The body is larger than 1 MiB, uncompressed. Send it in parts.');
const unreadable = (message: string): Refusal => new Refusal('unreadable_body', message);

/** Reads JSON whatever the content type says, since `curl -d` calls it a form. */
export async function readJson(request: IncomingMessage): Promise<unknown> {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (!['identity', 'gzip', 'x-gzip'].includes(encoding))
    throw unreadable('The only Content-Encoding that Tessera reads is gzip.');
  if (Number(request.headers['content-length']) > MAX_BODY_BYTES) throw tooLarge();

  await endOfTurn();
  const sent = request.complete ? takeBytes(request) : await readBytes(request);
  const isGzip = encoding !== 'identity' || (sent[0] === 0x1f && sent[1] === 0x8b);
  const text = decode(isGzip ? unzip(sent) : sent);
  const refusal = chargeBody(request, (isGzip ? text.length : 0) + BYTES_A_CONTAINER * countContainers(text));
  if (refusal) throw refusal;
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = text.trim() === '' ? 'it is empty' : (error as SyntaxError).message;
    throw unreadable(`The body is not JSON: ${reason}.`);
  }
}

let turn: Promise<void> | undefined;

/**
 * By then a small body has arrived whole, and needs no listeners or timer. The requests of one turn of the
 * event loop also go on together, which is much kinder to the processor's caches than one by one.
 */
function endOfTurn(): Promise<void> {
  return (turn ??= setImmediate().then(() => (turn = undefined)));
}

function takeBytes(request: IncomingMessage): Buffer {
  const bytes = (request.read() as Buffer | null) ?? Buffer.alloc(0);
  const refusal = bytes.length > MAX_BODY_BYTES ? tooLarge() : chargeBody(request, bytes.length);
  if (refusal) throw refusal;
  return bytes;
}

function readBytes(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (refusal?: Refusal): void => {
      clearTimeout(timer);
      request.off('data', onData).off('end', finish).off('close', onClose);
      if (refusal) reject(refusal);
      else resolve(Buffer.concat(chunks));
    };
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      const refusal = size > MAX_BODY_BYTES ? tooLarge() : chargeBody(request, chunk.length);
      if (refusal) finish(refusal);
    };
    const onClose = (): void => finish(unreadable('The connection closed before the body ended.'));
    const timer = setTimeout(
      () => finish(new Refusal('timed_out', `The body did not end within ${BODY_SECONDS} seconds.`)),
      BODY_SECONDS * 1000,
    );
    request.on('data', onData).on('end', finish).on('close', onClose);
    if (request.destroyed) onClose();
  });
}

function countContainers(text: string): number {
  let count = 0;
  for (const bracket of '{[')
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) count++;
  return count;
}

/** One at a time, which costs less than the parse after it. Side by side, each bomb would hold its megabyte. */
function unzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BODY_BYTES });
  } catch (error) {
    throw errorCode(error) === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge()
      : unreadable('The body is marked as gzip, but is not whole gzip data.');
  }
}

/** UTF-8 with or without a byte-order mark, or UTF-16 with one, as PowerShell writes it. */
function decode(bytes: Buffer): string {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const utf16 = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : undefined;
  try {
    return (utf16 ? new TextDecoder(utf16, { fatal: true }) : utf8).decode(bytes);
  } catch {
    throw unreadable('The body is not UTF-8 text. Save or send it as UTF-8.');
  }
}
