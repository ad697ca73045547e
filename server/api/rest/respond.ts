import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '@/db/connect';
import { countRefusal } from '@/server/boot/monitoring';
import { noteFault } from '@/server/platform/database-faults';
import { logError } from '@/server/platform/log';
import { asRefusal } from '@/server/platform/refusal';
import { releaseBody } from './body-budget';
import type { Reply } from './route';

/** Long enough for a client that is still sending to read its refusal. */
const LINGER_MS = 1000;

export function refusalReply(error: unknown): Reply {
  const { status, code, message, details } = asRefusal(error);
  countRefusal(code);
  if (code === 'internal' && asRefusal(error) !== error) logError(error, 'A request failed');
  else noteFault(error);
  return {
    status,
    headers: {
      ...(details.retryAfter && { 'retry-after': String(details.retryAfter) }),
      ...(code === 'unauthenticated' && { 'www-authenticate': 'Bearer' }),
    },
    json: { error: { code, message, field: details.field } },
  };
}

/** The same reply with its JSON as text. */
export function serialized(reply: Reply): Reply {
  const { status, headers, json } = reply;
  if (json === undefined) return reply;
  return {
    status,
    headers: { 'content-type': 'application/json; charset=utf-8', ...headers },
    body: JSON.stringify(json),
  };
}

export async function respond(response: ServerResponse, reply: Reply): Promise<void> {
  releaseBody(response.req);
  const { status = 200, headers, body: text } = serialized(reply);
  response.writeHead(status, {
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(typeof text === 'string' && { 'content-length': Buffer.byteLength(text) }),
    ...headers,
  });
  hangUpIfStillSending(response);
  if (typeof text !== 'object') return void response.end(text);
  // A failure cuts the connection before the last chunk, so a client cannot mistake the reply for whole.
  await pipeline(text, response).catch((error: unknown) => {
    if (errorCode(error) !== 'ERR_STREAM_PREMATURE_CLOSE') logError(error, 'A streamed reply failed');
  });
}

/** Node would otherwise read a refused body for as long as it keeps coming. */
function hangUpIfStillSending({ req: request }: ServerResponse): void {
  if (request.complete) return;
  setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
}
