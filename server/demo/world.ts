import { EXPERIMENT, type Layout, regionsOf, WIDGET_KINDS, type WidgetKind } from './catalogue';
import type { FleetOptions } from './options';
import { skewed, Weighted } from './random';

const COUNTRIES = `US DE GB JP FR CA AU NL ES IT SE BR CH IN MX KR NO DK AT PL BE IE FI NZ PT SG TW HK TR CZ
  AE IL ZA AR CL CO TH MY ID PH VN GR HU RO UA SA EG NG KE MA PE IS EE LV LT SK SI HR BG LU`.split(/\s+/);

const CITIES = `New York, Berlin, London, Tokyo, Paris, San Francisco, Toronto, Sydney, Amsterdam, Madrid,
  Zürich, São Paulo, Stockholm, Lisbon, Seoul, Reykjavík`.split(/,\s+/);

/** When the newest versions come out, as shares of the simulated days. Older ones were out before. */
const RELEASES_AT = [0.14, 0.38, 0.63, 0.87];

interface Release {
  version: string;
  /** Counted from the first simulated day, like every day of a device's life. */
  day: number;
}

export interface OfferedKind extends WidgetKind {
  layouts: Map<string, Layout>;
  inExperiment: boolean;
}

/** What all devices of a fleet share, worked out once. */
export interface World extends FleetOptions {
  offered: Weighted<OfferedKind>;
  cityChoice: Weighted<string>;
  countryChoice: Weighted<string>;
  /** Oldest first. */
  releases: Release[];
  /** The index of the release that brings the new kind. */
  launch: number;
  /** By destination. */
  tokens: Map<string, string>;
}

export function buildWorld(options: FleetOptions): World {
  checkOptions(options);
  const { appVersions, days } = options;
  const cities = Array.from(
    { length: options.configValues },
    (_, rank) => CITIES[rank] ?? `Town ${rank + 1}`,
  );
  return {
    ...options,
    offered: new Weighted(WIDGET_KINDS.slice(0, options.kinds).map((kind) => [offer(kind), kind.popularity])),
    cityChoice: skewed(cities),
    countryChoice: skewed(COUNTRIES.slice(0, options.countries)),
    releases: Array.from({ length: appVersions }, (_, index) => {
      const share = index > 0 ? RELEASES_AT.at(index - appVersions) : undefined;
      return {
        version: `${4 + Math.floor(index / 10)}.${index % 10}.0`,
        day: share === undefined ? -Infinity : Math.floor(share * days),
      };
    }),
    launch: Math.max(appVersions - 3, 0),
    tokens: new Map(options.links.map(({ destination, token }) => [destination, token])),
  };
}

function offer(kind: WidgetKind): OfferedKind {
  return {
    ...kind,
    layouts: new Map(
      kind.families.items.map((family) => [family, { family, regions: regionsOf(kind, family) }]),
    ),
    inExperiment: kind.kind === EXPERIMENT.kind,
  };
}

function checkOptions(options: FleetOptions): void {
  for (const [name, most] of [
    ['devices', 10_000_000],
    ['days', 3650],
    ['kinds', WIDGET_KINDS.length],
    ['configValues', 100_000],
    ['appVersions', 1000],
    ['countries', COUNTRIES.length],
  ] as const) {
    const value = options[name];
    if (!Number.isInteger(value) || value < 1 || value > most)
      throw new RangeError(`${name} must be a whole number from 1 to ${most}`);
  }
  if (!(options.intensity >= 0 && options.intensity <= 1000))
    throw new RangeError('intensity must be from 0 to 1000');
}
