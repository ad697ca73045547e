import { SIGNATURES } from '@/server/links/judge-tap';
import { spellDestination } from '@/server/links/url';
import { configText, isObject, MAX_CONFIG_VALUE_LENGTH, readConfig } from '@/server/model/labels/config';
import { readCurrency } from '@/server/model/labels/currency';
import { configKeyOf, isTrait, type Label, traitKeyOf } from '@/server/model/labels/filter';
import { readCountry, readFamily, readLocale, readPlatform, readSurface } from '@/server/model/labels/names';
import { cleanText, LabelProblem } from '@/server/model/labels/text';

export const TIME_UNITS = ['hour', 'day', 'week', 'month'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

interface Dimension {
  description: string;
  /** Spells a filter's value the way ingest spells the label. */
  read?: (text: string) => string | undefined;
}

const oneOf =
  (...allowed: string[]) =>
  (text: string): string | undefined => {
    const value = cleanText(text)?.toLowerCase();
    if (value !== undefined && !allowed.includes(value))
      throw new LabelProblem(`must be one of ${allowed.join(', ')}`);
    return value;
  };

export const DIMENSIONS = {
  kind: { description: 'The widget or control kind, or the attributes type of an activity.' },
  surface: { description: 'widget, live_activity, control, siri or shortcut.', read: readSurface },
  family: { description: 'The widget family, such as systemSmall.', read: readFamily },
  region: { description: 'The tapped area.' },
  config: {
    description: 'The whole configuration as JSON. config.KEY is one key of it.',
    read: readWholeConfig,
  },
  variant: { description: 'The arm of an experiment.' },
  link: { description: 'The id of the signed link.' },
  destination: {
    description: 'The tapped URL without query or fragment. Stored only if the app records destinations.',
    read: spellDestination,
  },
  signature: { description: `${SIGNATURES.join(', ')}.`, read: oneOf(...SIGNATURES) },
  name: { description: 'The name of an action or goal.' },
  success: {
    description: 'Whether an action or a refresh succeeded: true or false.',
    read: oneOf('true', 'false'),
  },
  currency: { description: 'The currency of a goal, such as EUR.', read: readCurrency },
  duration: { description: 'How long a finished activity lasted, in seconds.' },
  minute: { description: 'Whole minutes from the start of an activity to a tap on it.' },
  platform: { description: 'ios or android.', read: readPlatform },
  osVersion: { description: "The system's version." },
  appVersion: { description: "The app's version." },
  country: { description: 'The region set on the device, such as DE.', read: readCountry },
  locale: { description: 'The language set on the device, such as de-DE.', read: readLocale },
} satisfies Record<string, Dimension>;

export type PlainDimension = keyof typeof DIMENSIONS;
export type DimensionName = PlainDimension | `${'config' | 'trait'}.${string}`;

export const DIMENSION_NAMES = Object.keys(DIMENSIONS) as PlainDimension[];

/** For a message that lists them. */
export const DIMENSION_FORMS = [...DIMENSION_NAMES, 'config.KEY', 'trait.KEY'];

/** Finds a dimension whatever its letter case. The key of a configuration or a trait keeps its own. */
export function dimensionNamed(text: string): DimensionName | undefined {
  const given = configKeyOf(text) ?? traitKeyOf(text);
  if (given !== undefined) {
    const key = cleanText(given);
    return key === undefined ? undefined : `${isTrait(text) ? 'trait' : 'config'}.${key}`;
  }
  return DIMENSION_NAMES.find((name) => name.toLowerCase() === text.toLowerCase());
}

export function plainDimensionOf(name: DimensionName): PlainDimension | 'trait' {
  if (isTrait(name)) return 'trait';
  return configKeyOf(name) === undefined ? (name as PlainDimension) : 'config';
}

/** An empty value stands for an absent label. */
export function readFilterValue(name: DimensionName, text: string): Label {
  if (name.includes('.')) return cleanText(text, MAX_CONFIG_VALUE_LENGTH) ?? null;
  const { read = cleanText }: Dimension = DIMENSIONS[name as PlainDimension];
  return read(text) ?? null;
}

function readWholeConfig(text: string): string | undefined {
  if (text.trim() === '') return undefined;
  let config: unknown;
  try {
    config = JSON.parse(text);
  } catch {
    // Refused below, with everything else that is no object.
  }
  if (!isObject(config))
    throw new LabelProblem('must be a JSON object; to filter by one key, write config.KEY=value');
  return configText(readConfig(config));
}
