import { createHmac } from 'node:crypto';
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

const TIMEOUT_MS = 10_000;
/** All public IPv6 is within this. The library calls some older ways to wrap an IPv4 address unicast too. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

export interface Webhook {
  url: string;
  secret: string;
}

export interface Guard {
  allowPrivate: boolean;
  resolve?: (host: string) => Promise<LookupAddress[]>;
}

function isPublic({ address }: LookupAddress): boolean {
  const parsed = ipaddr.process(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

/** The address to connect to. Throws if any address of the host is not public. */
export async function allowedAddress(
  url: string,
  { allowPrivate, resolve = (host) => lookup(host, { all: true }) }: Guard,
): Promise<LookupAddress> {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const addresses = isIP(host)
    ? [{ address: host, family: isIP(host) }]
    : await resolve(host).catch(() => []);
  const [first] = addresses;
  if (first && (allowPrivate || addresses.every(isPublic))) return first;
  // One message for both, so that it does not tell which private names exist.
  throw new Error(
    allowPrivate ? 'its host was not found' : 'its host was not found, or is a private or loopback address',
  );
}

/** Signs as the Standard Webhooks specification says. Throws unless the answer is a 2xx; a redirect is not followed. */
export async function sendWebhook(
  { url, secret }: Webhook,
  id: string,
  payload: object,
  guard: Guard,
): Promise<void> {
  const checked = await allowedAddress(url, guard);
  const [body, timestamp] = [JSON.stringify(payload), Math.floor(Date.now() / 1000)];
  const signature = createHmac('sha256', Buffer.from(secret.replace(/^whsec_/, ''), 'base64'))
    .update(`${id}.${timestamp}.${body}`)
    .digest('base64');
  const request = (new URL(url).protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    },
    agent: false,
    signal: AbortSignal.timeout(TIMEOUT_MS),
    // The very address that was checked: a second look-up could give another.
    lookup: (_host, { all }, done) =>
      all ? done(null, [checked]) : done(null, checked.address, checked.family),
  });
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  response.destroy();
  const { statusCode = 0 } = response;
  if (statusCode < 200 || statusCode >= 300) throw new Error(`it answered ${statusCode}`);
}
