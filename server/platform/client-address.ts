import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';
import proxyAddress from 'proxy-addr';

/** Names the client for rate limits: one name for one client, however its address is written. */
export type AddressReader = (request: IncomingMessage) => string;

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** X-Forwarded-For is believed only as far as it was written by these proxies. */
export function addressReader(trustedProxies: string[]): AddressReader {
  const isTrusted = proxyAddress.compile(trustedProxies);
  return ({ socket, headers }) => {
    let client = parseAddress(socket.remoteAddress ?? '');
    if (!client) return '';
    const hops = headers['x-forwarded-for']?.toString().split(',') ?? [];
    for (const hop of hops.reverse()) {
      // What is no address counts as the proxy that passed it on, or each spelling would be a new client.
      const earlier: Address | undefined = isTrusted(client.toString(), 0) ? parseAddress(hop) : undefined;
      if (!earlier) break;
      client = earlier;
    }
    return clientName(client);
  };
}

/** With or without a port, brackets, quotes or a zone. */
function parseAddress(written: string): Address | undefined {
  const text = written.trim().replace(/^"(.*)"$/, '$1');
  const host = (/^\[(.*)\](?::\d+)?$/.exec(text)?.[1] ?? text).replace(/%.*/, '');
  return parseHost(host) ?? parseHost(host.replace(/:\d+$/, ''));
}

function parseHost(host: string): Address | undefined {
  if (isIPv6(host)) return ipaddr.process(host);
  // The library would read a leading zero as octal, and any bare number as an address.
  const octets = /^\d{1,3}(\.\d{1,3}){3}$/.test(host) ? host.split('.').map(Number) : undefined;
  return octets?.every((octet) => octet < 256) ? new ipaddr.IPv4(octets) : undefined;
}

/** An IPv6 client can choose any address of its /64. Those that stand for an IPv4 address count as that. */
function clientName(address: Address): string {
  if (address instanceof ipaddr.IPv4) return address.toString();
  const bytes = address.toByteArray();
  if (address.range() === '6to4') return bytes.slice(2, 6).join('.');
  if (address.range() === 'rfc6052') return bytes.slice(12).join('.');
  return `${ipaddr.fromByteArray(bytes.fill(0, 8)).toString()}/64`;
}
