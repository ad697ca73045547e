import { createHmac } from 'node:crypto';
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { networkProblem } from '@/server/platform/network-problem';
import { Refusal } from '@/server/platform/refusal';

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

/** Sends the first body, and the next only if that gets a 400. Refuses in plain words unless one gets a 2xx. */
export async function sendWebhook(
  webhook: Webhook,
  id: string,
  bodies: object[],
  guard: Guard,
): Promise<void> {
  const failed = (reason: string): Refusal => new Refusal('conflict', reason);
  const checked = await allowedAddress(webhook.url, guard).catch((error: unknown) => {
    throw failed(`The webhook was not called: ${(error as Error).message}.`);
  });
  let status = 0;
  for (const body of bodies) {
    status = await post(webhook, id, body, checked).catch((error: unknown) => {
      throw failed(
        `The webhook's server ${networkProblem(error)?.text ?? 'cannot be reached'}. Check its address.`,
      );
    });
    if (status >= 200 && status < 300) return;
    if (status !== 400) break;
  }
  throw failed(`The webhook answered ${status}. ${adviceFor(status)}`);
}

function adviceFor(status: number): string {
  if (status < 400) return 'Redirects are not followed, so give the address that it leads to.';
  if (status === 429 || status >= 500) return 'Its server is busy or failing.';
  if ([401, 403, 404, 410].includes(status))
    return 'Check that the address is whole, and has not been revoked.';
  return 'Check that it takes a POST of JSON.';
}

/** Signs as the Standard Webhooks specification says, and returns the status. */
async function post(
  { url, secret }: Webhook,
  id: string,
  payload: object,
  checked: LookupAddress,
): Promise<number> {
  const [body, timestamp] = [JSON.stringify(payload), Math.floor(Date.now() / 1000)];
  const signature = createHmac('sha256', Buffer.from(secret.replace(/^whsec_/, ''), 'base64'))
    .update(`${id}.${timestamp}.${body}`)
    .digest('base64');
  const request = (new URL(url).protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      // Some firewalls refuse a request without one.
      'user-agent': 'Tessera',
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
  return response.statusCode ?? 0;
}
