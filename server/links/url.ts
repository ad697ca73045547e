// Works on text, not on `URL`: parsers rewrite custom schemes, and a destination must keep its bytes.
import { domainToASCII } from 'node:url';

const PARAMETER = '_tsr';
export const MAX_URL_LENGTH = 4096;
const MAX_DESTINATION_LENGTH = 500;

interface Parts {
  base: string;
  /** Undefined when there is no `?` at all. */
  query: string[] | undefined;
  fragment: string;
}

export interface Marker {
  token: string;
  context: string;
}

function split(url: string): Parts {
  const hash = url.indexOf('#');
  const head = hash < 0 ? url : url.slice(0, hash);
  const mark = head.indexOf('?');
  return {
    base: mark < 0 ? head : head.slice(0, mark),
    query: mark < 0 ? undefined : head.slice(mark + 1).split('&'),
    fragment: hash < 0 ? '' : url.slice(hash),
  };
}

const isNamed = (pair: string, name: string): boolean => pair === name || pair.startsWith(`${name}=`);

function withoutParameter(url: string, name: string): string {
  const { base, query = [], fragment } = split(url);
  const kept = query.filter((pair) => !isNamed(pair, name));
  return `${base}${kept.length > 0 ? '?' : ''}${kept.join('&')}${fragment}`;
}

/** Puts `name=value` last in the query, in place of any parameter of that name. */
export function withParameter(url: string, name: string, value: string): string {
  const { base, query = [], fragment } = split(withoutParameter(url, name));
  return `${base}?${[...query, `${name}=${value}`].join('&')}${fragment}`;
}

export function encodeDestination(destination: string): string {
  return destination.replace(/[^!-~]+/g, encodeURIComponent);
}

export function markUrl(destination: string, token: string, context?: object): string {
  const suffix = context ? `~${Buffer.from(JSON.stringify(context)).toString('base64url')}` : '';
  return withParameter(encodeDestination(destination), PARAMETER, token + suffix);
}

export function unmarkUrl(url: string): string {
  return withoutParameter(url, PARAMETER);
}

export function readMarker(url: string): Marker | undefined {
  const pair = split(url.trim()).query?.findLast((each) => isNamed(each, PARAMETER));
  if (pair === undefined) return undefined;
  // Some routers escape the `~` on the way.
  const [token = '', context = ''] = decodeFully(pair.slice(PARAMETER.length + 1))
    .toString()
    .split('~');
  return { token, context };
}

export function isPrefix(destination: string): boolean {
  return destination.endsWith('*');
}

/** The system or the app's router may have parsed the URL, and written it anew. */
export function matchesDestination(url: string, destination: string): boolean {
  if (matchesAsWritten(url, destination)) return true;
  // A parser would take a `*` straight after the host for part of it.
  const [tapped, wanted] = [url, destination.replace(/^([^/]*\/\/[^/?#]+)\*$/, '$1/*')].map(reparsed);
  return tapped !== undefined && wanted !== undefined && matchesAsWritten(tapped, wanted);
}

/** Without default port and dot segments, and with the host in Punycode, which Foundation uses in any scheme. */
function reparsed(text: string): string | undefined {
  const url = URL.parse(text);
  if (!url) return undefined;
  const host = decodeFully(url.hostname).toString();
  if (/[^\p{ASCII}]/u.test(host)) url.hostname = domainToASCII(host) || url.hostname;
  // Some parsers drop an empty host with its slashes.
  return url.href.replace(/^([^:]+):\/(?!\/)/, '$1:///');
}

function matchesAsWritten(url: string, destination: string): boolean {
  const tapped = placeOf(url);
  const wanted = placeOf(isPrefix(destination) ? destination.slice(0, -1) : destination);
  // A `*` in the query or fragment widens nothing, since neither is compared.
  if (isPrefix(destination) && !/[?#]/.test(destination)) return `${tapped}/`.startsWith(wanted);
  return tapped.replace(/\/$/, '') === wanted.replace(/\/$/, '');
}

function placeOf(url: string): string {
  const [origin, path] = decodeBase(split(url.trim()).base);
  // The path is compared as bytes: those that are not UTF-8 would all read as one replacement character.
  return origin + path.toString('latin1');
}

/** What reports call a tapped URL. */
export function destinationOfUrl(url: string): string | undefined {
  return spellDestination(split(url.trim()).base);
}

/** Takes a URL without query or fragment. Its own result comes back unchanged, so it also reads a filter. */
export function spellDestination(base: string): string | undefined {
  const [origin, bytes] = decodeBase(base.trim());
  const path = bytes.toString();
  let end = path.length;
  while (/[\s/]/.test(path.charAt(end - 1))) end--;
  const withoutPassword = origin.replace(/^([^/]*\/\/).*@/s, '$1');
  const text = (withoutPassword + path.slice(0, end)).replaceAll('\0', '\uFFFD').normalize('NFC').trim();
  if (text.length <= MAX_DESTINATION_LENGTH) return text || undefined;
  return `${text.slice(0, MAX_DESTINATION_LENGTH - 1).toWellFormed()}…`;
}

/** Scheme and host in lower case, and the decoded path. */
function decodeBase(base: string): [origin: string, path: Buffer] {
  const origin = /^[^:/]*:(\/\/[^/]*)?/.exec(base)?.[0] ?? '';
  return [decodeFully(origin).toString().toLowerCase(), decodeFully(base.slice(origin.length))];
}

/** Undoes any depth of escaping, and leaves alone what is not a valid escape. */
function decodeFully(text: string): Buffer {
  if (!text.includes('%')) return Buffer.from(text);
  const bytes: number[] = [];
  for (const byte of Buffer.from(text)) {
    bytes.push(byte);
    // A decoded byte may complete another escape, so look again.
    while (bytes.at(-3) === 0x25) {
      const digits = String.fromCharCode(...bytes.slice(-2));
      if (!/^[\da-f]{2}$/i.test(digits)) break;
      bytes.splice(-3, 3, parseInt(digits, 16));
    }
  }
  return Buffer.from(bytes);
}
