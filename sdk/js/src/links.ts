import { attempt } from './attempt';
import { decodeFully, fromBase64Url, toBase64Url } from './bytes';
import type { Labels, OpenedUrl, SignedLink } from './types';
import { detailsOf, encodeDestination, isPrefix, join, matchesDestination, split } from './url';

/** In the order that a context lists them. */
const NAMES = ['kind', 'surface', 'family', 'region', 'config', 'variant', 'activityId', 'widgetId'] as const;
const DEFAULTS = { surface: 'widget' };

type AnyLabels = Partial<Record<(typeof NAMES)[number], unknown>>;

/** A label as text, or one key of the configuration. */
type Label = { name: (typeof NAMES)[number]; key?: string; value: string };

/** Every label that is present, in the order of a context. */
export function listLabels(labels: AnyLabels): Label[] {
  const config = Object(labels.config) as Record<string, unknown>;
  const keys = Object.keys(config).sort();
  return NAMES.flatMap((name): Label[] =>
    name === 'config'
      ? keys.map((key) => ({ name, key, value: asText(config[key]) }))
      : [{ name, value: asText(labels[name]) }],
  ).filter(({ value }) => value !== '');
}

const asText = (value: unknown): string =>
  value == null ? '' : typeof value === 'string' ? value : JSON.stringify(value);

const includes = (labels: Label[], { name, key, value }: Label): boolean =>
  labels.some((each) => each.name === name && each.key === key && each.value === value);

/** Written by hand, because an object would move keys such as "10" to the front. */
function contextOf(labels: Label[]): string {
  const members = NAMES.flatMap((name) => {
    const pairs = labels
      .filter((label) => label.name === name)
      .map(({ key = name, value }) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
    return name === 'config' && pairs.length > 0 ? [`"config":{${pairs.join()}}`] : pairs;
  });
  return members.length > 0 ? `~${toBase64Url(`{${members.join()}}`)}` : '';
}

/** How well a link fits a URL that it covers. An earlier number outweighs all later ones. */
function rankOf(link: SignedLink, url: string): number[] {
  const { destination } = link;
  const given = detailsOf(url);
  // A parameter that ends in the wildcard asks for nothing.
  const wanted = detailsOf(destination.replace(/[^?&#]*\*$/, ''));
  const shared = wanted.filter((detail) => given.includes(detail)).length;
  return [
    Number(shared === wanted.length),
    shared,
    listLabels(link).length,
    Number(destination === url),
    Number(!isPrefix(destination)),
    destination.length,
  ];
}

const compare = (a: number[], b: number[]): number =>
  a.reduce((order, value, index) => order || value - (b[index] ?? 0), 0);

/** The destination with the token of the most specific link that covers it, and the labels it does not sign. */
export function markUrl(destination: string, labels: Labels, links: readonly SignedLink[] = []): string {
  const given = listLabels({ ...labels, surface: labels.surface || DEFAULTS.surface });
  const parts = split(encodeDestination(destination));
  const url = join({ ...parts, marker: undefined });
  let best: SignedLink | undefined;
  for (const link of links) {
    const covers =
      listLabels(link).every((label) => includes(given, label)) &&
      matchesDestination(destination, link.destination);
    if (covers && (!best || compare(rankOf(link, url), rankOf(best, url)) >= 0)) best = link;
  }
  const known = listLabels(best ?? DEFAULTS);
  const marker = (best ? best.token : '') + contextOf(given.filter((label) => !includes(known, label)));
  return join({ ...parts, marker });
}

/** The clean destination and the labels of a URL, for routing. Nothing is recorded. */
export function readUrl(url: string): OpenedUrl {
  const { marker, ...rest } = split(url);
  if (marker === undefined) return { destination: url };
  // Some routers escape the `~` on the way.
  const [token = '', context] = decodeFully(marker).split('~');
  const found = [...decodeLabels(context), ...decodeLabels(token.split('.')[1])];

  // Signed labels come last, and so win.
  const labels: AnyLabels = { ...DEFAULTS };
  for (const { name, key, value } of found) {
    labels[name] = key === undefined ? value : { ...(labels.config as object), [key]: value };
  }
  return { destination: join(rest), labels: labels as Partial<Labels> };
}

const decodeLabels = (encoded = ''): Label[] =>
  attempt(() => listLabels(JSON.parse(fromBase64Url(encoded)) as AnyLabels)) ?? [];

/** What the server is told of a tapped URL: the query and fragment may be personal. */
export const reportedUrl = (url: string): string => join({ ...split(url), query: [], fragment: '' });
