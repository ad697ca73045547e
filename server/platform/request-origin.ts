import type { IncomingMessage } from 'node:http';
import type { AddressReader } from './client-address';
import type { Settings } from './settings';

/** Where a request to the dashboard came from. */
export interface Origin {
  address: string;
  /** From this machine, to a server that nobody else is meant to reach. */
  local: boolean;
}

const ORIGIN_HEADER = 'x-tessera-origin';
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)(:\d+)?$/;

/** Pages see headers only, so the origin travels as one, in place of any that the client sent. */
export function stampOrigin(
  request: IncomingMessage,
  { addressOf, settings }: { addressOf: AddressReader; settings: Settings },
): void {
  const { headers } = request;
  const proxied = ['forwarded', 'x-forwarded-for', 'x-real-ip'].some((name) => name in headers);
  const local =
    !proxied &&
    [settings.host, new URL(settings.url).host, headers.host ?? ''].every((host) => LOOPBACK.test(host));
  headers[ORIGIN_HEADER] = JSON.stringify({ address: addressOf(request), local } satisfies Origin);
}

export function readOrigin(header: (name: string) => string | null | undefined): Origin {
  const stamp = header(ORIGIN_HEADER);
  return stamp ? (JSON.parse(stamp) as Origin) : { address: '', local: false };
}
