// Works on text: React Native's `URL` throws or misreads custom schemes, and a destination keeps its bytes.
import { attempt } from './attempt';
import { decodeFully, fromUtf8, percentEncode } from './bytes';

export interface Parts {
  base: string;
  /** The parameters other than Tessera's. */
  query: string[];
  fragment: string;
  /** The value of Tessera's parameter. */
  marker?: string;
}

const MARKER = /^_tsr(=|$)/;

export function split(url: string): Parts {
  const [, base = '', search, fragment = ''] = /^([^?#]*)(\?[^#]*)?([^]*)/.exec(url) ?? [];
  const pairs = search ? search.slice(1).split('&') : [];
  const marker = pairs.filter((pair) => MARKER.test(pair)).pop();
  return {
    base,
    query: pairs.filter((pair) => !MARKER.test(pair)),
    fragment,
    marker: marker?.replace(MARKER, ''),
  };
}

export function join({ base, query, fragment, marker }: Parts): string {
  const pairs = marker === undefined ? query : [...query, `_tsr=${marker}`];
  return `${base}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}${fragment}`;
}

export const encodeDestination = (destination: string): string =>
  destination.replace(/[^!-~]+/g, percentEncode);

export const isPrefix = (destination: string): boolean => destination.endsWith('*');

/** The parameters and the fragment, decoded. */
export function detailsOf(url: string): string[] {
  const { query, fragment } = split(url);
  return [...query, fragment].filter((detail) => !/^#?$/.test(detail)).map(decodeFully);
}

export function matchesDestination(url: string, destination: string): boolean {
  const tapped = placeOf(url);
  const wanted = placeOf(destination.replace(/\*$/, ''));
  // A `*` in the query or fragment widens nothing, since neither is compared.
  if (isPrefix(destination) && !/[?#]/.test(destination)) return `${tapped}/`.startsWith(wanted);
  return tapped.replace(/\/$/, '') === wanted.replace(/\/$/, '');
}

/** Scheme and host in lower case, then the decoded path. */
function placeOf(url: string): string {
  const { base } = split(url.trim());
  const [origin = ''] = /^[^:/]*:(\/\/[^/]*)?/.exec(base) ?? [];
  const decoded = attempt(() => fromUtf8(decodeFully(origin))) ?? origin;
  return decoded.toLowerCase() + decodeFully(base.slice(origin.length));
}
