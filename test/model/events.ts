// What a sent event means: its labels and, for a tap, its signature.
export type Labels = Record<string, string | undefined>;

export interface SentDevice {
  id: string;
  debug?: boolean;
  platform?: string;
  osVersion?: string;
  appVersion?: string;
  country?: string;
  locale?: string;
}

export interface SentLabels {
  kind?: string;
  surface?: string;
  family?: string;
  region?: string;
  variant?: string;
  activityId?: string;
  config?: Record<string, string | number | boolean | null>;
}

export interface SentEvent extends SentLabels {
  id: string;
  type: string;
  /** Unix milliseconds. */
  at: number;
  url?: string;
  name?: string;
  success?: boolean;
  state?: string;
  count?: number;
  seconds?: number;
  value?: number;
  currency?: string;
  experiment?: string;
  userId?: string | number | null;
  traits?: SentLabels['config'];
  widgets?: SentLabels[];
  controls?: SentLabels[];
}

export interface IssuedLink {
  id: string;
  token: string;
  destination: string;
  labels: SentLabels;
  revoked: boolean;
}

export interface Event {
  id: string;
  type: string;
  at: number;
  /** A backend's event has none. */
  deviceId?: string;
  /** Whom it names. A sign-out names nobody. */
  userId?: string;
  /** Null removes one. */
  traits?: Record<string, string | null>;
  debug: boolean;
  deviceLabels: Labels;
  labels: Labels;
  /** How many refreshes it stands for. */
  count: number;
  seconds: number;
  value: number;
  widgets?: Labels[];
  controls?: Labels[];
}

export function understand(
  device: SentDevice | undefined,
  sent: SentEvent,
  links: IssuedLink[],
  recordDestinations: boolean,
): Event {
  const { id: deviceId, debug = false, ...deviceLabels } = device ?? {};
  const {
    id,
    type,
    at,
    url,
    widgets,
    controls,
    count = 1,
    seconds = 0,
    value = 0,
    userId,
    traits,
    ...given
  } = sent;
  const labels = { surface: 'widget', ...flatten(given) };
  return {
    id,
    type,
    at,
    deviceId,
    userId: userId?.toString(),
    traits:
      traits &&
      Object.fromEntries(Object.entries(traits).map(([key, value]) => [key, textOf(value) || null])),
    debug,
    deviceLabels,
    count,
    seconds,
    value,
    labels:
      type === 'tap'
        ? withDestination(tapLabels(url, labels, links), recordDestinations && url)
        : ownLabels(type, labels),
    widgets: widgets?.map((entry) => ({ ...flatten(entry), surface: 'widget' })),
    controls: controls?.map((entry) => ({ ...flatten(entry), surface: 'control' })),
  };
}

function ownLabels(type: string, labels: Labels): Labels {
  if (['action', 'refresh', 'view'].includes(type)) return labels;
  if (type === 'activity') return { ...labels, surface: 'live_activity' };
  const { name, currency, state, kind, experiment, variant } = labels;
  if (type === 'prompt') return { name, state, kind };
  if (type === 'exposure') return { experiment, variant };
  return type === 'goal' ? { name, currency: currency?.toUpperCase() } : {};
}

function tapLabels(url: string | undefined, beside: Labels, links: IssuedLink[]): Labels {
  if (!url) return { ...beside, signature: 'unsigned' };
  const [token, encoded] = (new URL(url).searchParams.get('_tsr') ?? '').split('~');
  const context = encoded ? flatten(JSON.parse(Buffer.from(encoded, 'base64url').toString())) : {};
  if (!token) return { ...beside, ...context, signature: 'unsigned' };

  const link = links.find((each) => each.token === token);
  if (!link) return { signature: 'invalid' };
  const signature = link.revoked ? 'revoked' : leadsTo(url, link.destination) ? 'valid' : 'wrong_destination';
  return { ...beside, ...context, surface: 'widget', ...flatten(link.labels), link: link.id, signature };
}

function withDestination(labels: Labels, url: string | false | undefined): Labels {
  return url && ['valid', 'unsigned'].includes(labels.signature)
    ? { ...labels, destination: placeOf(url) }
    : labels;
}

function placeOf(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}`.toLowerCase() + decodeURIComponent(pathname).replace(/\/$/, '');
}

function leadsTo(url: string, destination: string): boolean {
  const wanted = placeOf(destination);
  return wanted.endsWith('*') ? placeOf(url).startsWith(wanted.slice(0, -1)) : placeOf(url) === wanted;
}

const textOf = (value: unknown) =>
  String(value ?? '')
    .trim()
    .normalize('NFC');

/** Each key of the configuration becomes a label, so that spreading two sets merges them key by key. */
function flatten({ config = {}, ...plain }: SentLabels): Labels {
  const keys = Object.entries(config).map(([key, value]) => [`config.${key}`, value] as const);
  const labels = [...Object.entries(plain), ...keys]
    .map(([name, value]) => [name, textOf(value)])
    .filter(([, text]) => text !== '')
    .map(([name, text]) => [name, name === 'family' ? familyNamed(text) : text]);
  return Object.fromEntries(labels);
}

function familyNamed(text: string): string {
  const bare = (name: string) => name.toLowerCase().replace(/[._]|system/g, '');
  const known = ['systemSmall', 'systemMedium', 'systemLarge', 'accessoryCircular'];
  return known.find((family) => bare(family) === bare(text)) ?? text;
}
