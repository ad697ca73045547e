import { cleanText, LabelProblem } from './text';

export const DEFAULT_SURFACE = 'widget';
const SURFACES = ['widget', 'live_activity', 'control', 'siri', 'shortcut'] as const;

export const FAMILIES = [
  'systemSmall',
  'systemMedium',
  'systemLarge',
  'systemExtraLarge',
  'systemExtraLargePortrait',
  'accessoryCircular',
  'accessoryRectangular',
  'accessoryInline',
  'accessoryCorner',
  'androidTiny',
  'androidStrip',
  'androidSmall',
  'androidMedium',
  'androidTall',
  'androidLarge',
] as const;

export const FAMILY_NUMBER_PROBLEM =
  'must be a name such as "systemSmall", not a number: Apple\'s raw values shift between releases';

const skeleton = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s._-]|^widgetfamily/g, '');

const SURFACE_SPELLINGS = new Map<string, string>(SURFACES.map((surface) => [skeleton(surface), surface]));
const FAMILY_SPELLINGS = new Map<string, string>(
  FAMILIES.flatMap((family) => [
    [family, family],
    [skeleton(family), family],
    [skeleton(family.replace(/^(system|accessory)/, '')), family],
  ]),
);

function respell(spellings: Map<string, string>, text: string): string | undefined {
  const name = cleanText(text);
  return name && (spellings.get(name) ?? spellings.get(skeleton(name)) ?? name);
}

export function readSurface(text: string): string | undefined {
  return respell(SURFACE_SPELLINGS, text);
}

export function readFamily(text: string): string | undefined {
  if (/^\s*-?\d+\s*$/.test(text)) throw new LabelProblem(FAMILY_NUMBER_PROBLEM);
  return respell(FAMILY_SPELLINGS, text);
}

export function readPlatform(text: string): string | undefined {
  return cleanText(text)?.toLowerCase();
}

export function readCountry(text: string): string | undefined {
  return cleanText(text)?.toUpperCase();
}

/** A BCP 47 tag without its preferences, such as the calendar. It also reads `de_DE.UTF-8` and Java's `zh_CN_#Hans`. */
export function readLocale(text: string): string | undefined {
  const name = cleanText(text);
  if (!name) return undefined;
  const [tag = '', script] = /^([^.@#]*?)(?:_?#([A-Z][a-z]{3})?.*|[.@].*)?$/s.exec(name)?.slice(1) ?? [];
  try {
    return new Intl.Locale(tag.replaceAll('_', '-'), { script }).baseName;
  } catch {
    return name;
  }
}
