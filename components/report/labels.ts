// How dimensions and their values are named for people.
import type { DimensionName, PlainDimension } from '@/server/analytics/reports/dimensions';
import { readCurrency } from '@/server/model/labels/currency';
import { configKeyOf, isTrait, type Label, traitKeyOf } from '@/server/model/labels/filter';
import { readCountry, readFamily, readLocale, readPlatform, readSurface } from '@/server/model/labels/names';

const TITLES: Record<PlainDimension | 'trait', string> = {
  kind: 'Kind',
  surface: 'Surface',
  family: 'Family',
  region: 'Region',
  config: 'Configuration',
  variant: 'Variant',
  link: 'Link',
  destination: 'Destination',
  signature: 'Signature',
  name: 'Name',
  success: 'Success',
  currency: 'Currency',
  duration: 'Duration',
  minute: 'Minute',
  platform: 'Platform',
  osVersion: 'OS version',
  appVersion: 'App version',
  country: 'Country',
  locale: 'Locale',
  trait: 'Trait',
};

const VALUES: Partial<Record<DimensionName, Map<string, string>>> = {
  surface: new Map([
    ['widget', 'Widget'],
    ['live_activity', 'Live Activity'],
    ['control', 'Control'],
    ['siri', 'Siri'],
    ['shortcut', 'Shortcut'],
  ]),
  family: new Map([
    ['systemSmall', 'Small'],
    ['systemMedium', 'Medium'],
    ['systemLarge', 'Large'],
    ['systemExtraLarge', 'Extra large'],
    ['systemExtraLargePortrait', 'Extra large, portrait'],
    ['accessoryCircular', 'Lock Screen circular'],
    ['accessoryRectangular', 'Lock Screen rectangular'],
    ['accessoryInline', 'Lock Screen inline'],
    ['accessoryCorner', 'Watch corner'],
    ['androidTiny', 'Android tiny'],
    ['androidStrip', 'Android strip'],
    ['androidSmall', 'Android small'],
    ['androidMedium', 'Android medium'],
    ['androidTall', 'Android tall'],
    ['androidLarge', 'Android large'],
  ]),
  platform: new Map([
    ['ios', 'iOS'],
    ['macos', 'macOS'],
    ['watchos', 'watchOS'],
    ['android', 'Android'],
  ]),
};

const countries = new Intl.DisplayNames('en', { type: 'region' });

export function isDimension(name: string): name is DimensionName {
  return (name !== 'trait' && Object.hasOwn(TITLES, name)) || /^(config|trait)\../.test(name);
}

const SPELLINGS: Partial<Record<DimensionName, (text: string) => string | undefined>> = {
  surface: readSurface,
  family: readFamily,
  platform: readPlatform,
  country: readCountry,
  locale: readLocale,
  currency: readCurrency,
};

/** A filter's value as reports spell it, so that `family=medium` is known to be on the Home Screen. */
export function spellLabel(dimension: DimensionName, text: string): Label {
  try {
    return (SPELLINGS[dimension]?.(text) ?? text.trim()) || null;
  } catch {
    // The report is refused, and says why.
    return text;
  }
}

export function plainDimension(name: DimensionName): PlainDimension | 'trait' {
  return name.replace(/\.[^]*/, '') as PlainDimension | 'trait';
}

export function dimensionTitle(name: DimensionName): string {
  return configKeyOf(name) ?? traitKeyOf(name) ?? TITLES[plainDimension(name)];
}

/** For a list of dimensions, where a bare key would not say what it is a key of. */
export function optionTitle(name: DimensionName): string {
  const title = dimensionTitle(name);
  return name.includes('.') ? `${TITLES[plainDimension(name)]}: ${title}` : title;
}

/** The title, for the middle of a sentence. */
export function dimensionNoun(name: DimensionName): string {
  if (isTrait(name)) return dimensionTitle(name);
  return TITLES[plainDimension(name)].replace(/^[A-Z](?=[a-z])/, (initial) => initial.toLowerCase());
}

export function labelTitle(dimension: DimensionName, label: Label): string {
  if (label === null) return `No ${dimensionNoun(dimension)}`;
  if (dimension === 'country' && /^[A-Z]{2}$/.test(label)) return countries.of(label) ?? label;
  if (dimension === 'config') return configTitle(label);
  return VALUES[dimension]?.get(label) ?? label;
}

/** Takes a configuration as a report gives it. */
export function configOf(label: Label): Record<string, string> {
  return JSON.parse(label ?? '{}') as Record<string, string>;
}

function configTitle(json: string): string {
  try {
    return Object.entries(configOf(json))
      .map(([key, value]) => `${key}: ${value}`)
      .join(', ');
  } catch {
    // A filter may have been typed into the address.
    return json;
  }
}
