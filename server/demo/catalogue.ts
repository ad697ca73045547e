// What the simulated app, a travel and weather app, offers its users.

import type { LinkInput } from '@/server/links/link-input';
import type { FAMILIES } from '@/server/model/labels/names';
import { MINUTE } from '@/server/platform/time/days';
import { Weighted, weighted } from './random';

export type Family = (typeof FAMILIES)[number];

export interface Layout {
  family: Family;
  regions: Weighted<string>;
}

export interface WidgetKind {
  kind: string;
  /** How often it is chosen, beside the other kinds. */
  popularity: number;
  /** The odds that a visit starts on this widget rather than on the app's icon. */
  appeal: number;
  /** How long a user keeps it, on average. */
  keptDays: number;
  families: Weighted<Family>;
  /** The regions of its medium size. Larger sizes add `moreRegions`, and smaller ones are a single target. */
  regions: Record<string, number>;
  moreRegions?: Record<string, number>;
  configKeys: ('city' | 'units')[];
  /** The App Intents behind its buttons and toggles. */
  intents: string[];
}

export const WIDGET_KINDS: WidgetKind[] = [
  {
    kind: 'Forecast',
    popularity: 44,
    appeal: 0.45,
    keptDays: 240,
    families: weighted({
      systemSmall: 30,
      systemMedium: 34,
      systemLarge: 9,
      accessoryRectangular: 13,
      accessoryCircular: 9,
      accessoryInline: 5,
    }),
    regions: { header: 30, hourly: 52, alert: 8 },
    moreRegions: { 'row-1': 26, 'row-2': 14, 'row-3': 7 },
    configKeys: ['city', 'units'],
    intents: ['RefreshForecast', 'NextCity'],
  },
  {
    kind: 'NextTrip',
    popularity: 22,
    appeal: 1.3,
    keptDays: 70,
    families: weighted({ systemSmall: 24, systemMedium: 46, systemLarge: 10, accessoryRectangular: 20 }),
    regions: { header: 18, flight: 44, 'boarding-pass': 38 },
    moreRegions: { hotel: 20, map: 11 },
    configKeys: [],
    intents: ['CheckIn'],
  },
  {
    kind: 'Departures',
    popularity: 18,
    appeal: 1.7,
    keptDays: 160,
    families: weighted({ systemMedium: 52, systemLarge: 27, systemExtraLarge: 5, accessoryRectangular: 16 }),
    regions: { header: 10, 'row-1': 48, 'row-2': 24, 'row-3': 11 },
    moreRegions: { 'row-4': 7, 'row-5': 4 },
    configKeys: ['city'],
    intents: ['ReverseDirection'],
  },
  {
    kind: 'RainRadar',
    popularity: 20,
    appeal: 1.1,
    keptDays: 120,
    families: weighted({ systemSmall: 35, systemMedium: 30, systemLarge: 25, accessoryCircular: 10 }),
    regions: { header: 12, map: 70, timeline: 18 },
    configKeys: ['city'],
    intents: ['ToggleRainAlerts'],
  },
  {
    kind: 'PackingList',
    popularity: 10,
    appeal: 0.7,
    keptDays: 24,
    families: weighted({ systemMedium: 55, systemLarge: 45 }),
    regions: { header: 34, 'row-1': 24, 'row-2': 14, add: 28 },
    moreRegions: { 'row-3': 9, 'row-4': 5 },
    configKeys: [],
    intents: ['TogglePacked'],
  },
  {
    kind: 'AirQuality',
    popularity: 7,
    appeal: 0.3,
    keptDays: 150,
    families: weighted({ systemSmall: 50, systemMedium: 15, accessoryCircular: 35 }),
    regions: { header: 40, chart: 60 },
    configKeys: ['city'],
    intents: ['RefreshForecast'],
  },
  {
    kind: 'WorldClock',
    popularity: 6,
    appeal: 0.15,
    keptDays: 200,
    families: weighted({ systemSmall: 40, systemMedium: 30, accessoryInline: 30 }),
    regions: { 'row-1': 60, 'row-2': 40 },
    configKeys: ['city'],
    intents: ['NextCity'],
  },
  {
    kind: 'Currency',
    popularity: 4,
    appeal: 0.9,
    keptDays: 30,
    families: weighted({ systemSmall: 60, systemMedium: 40 }),
    regions: { header: 25, rate: 75 },
    configKeys: [],
    intents: ['SwapCurrencies'],
  },
];

/** The size class that stands for each family on Android, with the same regions. */
export const ANDROID_SIZES: Partial<Record<Family, Family>> = {
  systemSmall: 'androidSmall',
  systemMedium: 'androidMedium',
  systemLarge: 'androidLarge',
  systemExtraLarge: 'androidTall',
  accessoryCircular: 'androidTiny',
  accessoryRectangular: 'androidStrip',
  accessoryInline: 'androidStrip',
};

/** The kind that a release brings during the simulated days. */
export const NEW_KIND = 'RainRadar';

/** The second arm really is tapped more. */
export const EXPERIMENT = {
  name: 'forecast-layout',
  kind: 'Forecast',
  arms: [
    { variant: 'classic', appeal: 0.18 },
    { variant: 'hourly-graph', appeal: 1.8 },
  ],
};

/** As a team would start it. */
export const EXPERIMENT_DESIGN = {
  ...EXPERIMENT,
  arms: EXPERIMENT.arms.map(({ variant }) => variant),
  goal: undefined,
};

/** Users without a widget are split at random, and half of them are offered one. */
export const PROMPT_TEST = { name: 'widget-prompt', arms: ['control', 'prompt'], days: 28, goal: 'order' };
export const PROMPTED_KIND = 'Departures';

export const PLACEMENTS = new Weighted([
  [{ name: 'after_search', accepted: 0.88 }, 5],
  [{ name: 'trip_details', accepted: 0.78 }, 3],
  [{ name: 'home_banner', accepted: 0.5 }, 2],
]);

/** A user's orders a day. `widget` is what a widget adds for a Plus user, and for nobody else. */
export const ORDER_RATES = { free: 0.025, plus: 0.05, widget: 0.15 };

export const REPORTING = { currency: 'USD', rates: { EUR: 1.1, JPY: 0.0065 } };

export interface ControlKind {
  kind: string;
  /** Without one, the control opens the app. */
  intent?: string;
}

export const CONTROL_KINDS: ControlKind[] = [
  { kind: 'BoardingPassControl' },
  { kind: 'RainAlertsControl', intent: 'ToggleRainAlerts' },
];

export interface ActivityKind {
  kind: string;
  popularity: number;
  medianDuration: number;
  meanTaps: number;
  dismissedEarly: number;
}

export const ACTIVITY_KINDS: ActivityKind[] = [
  {
    kind: 'FlightAttributes',
    popularity: 2,
    medianDuration: 130 * MINUTE,
    meanTaps: 1,
    dismissedEarly: 0.07,
  },
  { kind: 'RainAttributes', popularity: 3, medianDuration: 35 * MINUTE, meanTaps: 0.3, dismissedEarly: 0.24 },
];

export const ACTIVITY_REGIONS = weighted({ lock_screen: 64, island: 36 });
export const SPOKEN_INTENTS = weighted({ GetForecast: 55, ShowNextTrip: 25, NextDeparture: 20 });

/** The share of runs that fail, for the intents that fail more than rarely. */
export const FAILURE_RATES: Record<string, number> = { CheckIn: 0.11, RefreshForecast: 0.04 };

export const GOALS = weighted({ save_place: 50, buy_ticket: 32, book_hotel: 10, subscribe: 8 });
export const TYPICAL_GOAL_VALUES: Record<string, number> = { buy_ticket: 18, book_hotel: 160, subscribe: 25 };

const WHOLE_WIDGET = 'body';

export function regionsOf({ regions, moreRegions }: WidgetKind, family: Family): Weighted<string> {
  if (family === 'systemMedium') return weighted(regions);
  return weighted(family.endsWith('Large') ? { ...regions, ...moreRegions } : { [WHOLE_WIDGET]: 1 });
}

export function destinationOf(kind: string, region?: string): string {
  const screen = kind
    .replace(/(Attributes|Control)$/, '')
    .replace(/\B[A-Z]/g, '-$&')
    .toLowerCase();
  // Controls open universal links only.
  return region ? `wayfare://${screen}/${region}` : `https://wayfare.example.com/${screen}`;
}

/** The links that a fleet with this many widget kinds taps. Issue them, and pass them on as `links`. */
export function linksToIssue({ kinds }: { kinds: number }): LinkInput[] {
  const link = (kind: string, surface: string, region?: string): LinkInput => ({
    destination: destinationOf(kind, region),
    kind,
    surface,
    region,
  });
  return [
    ...WIDGET_KINDS.slice(0, kinds).flatMap((widget) => {
      const regions = new Set(widget.families.items.flatMap((family) => regionsOf(widget, family).items));
      return [...regions].map((region) => link(widget.kind, 'widget', region));
    }),
    ...ACTIVITY_KINDS.flatMap(({ kind }) =>
      ACTIVITY_REGIONS.items.map((region) => link(kind, 'live_activity', region)),
    ),
    ...CONTROL_KINDS.flatMap(({ kind, intent }) => (intent ? [] : link(kind, 'control'))),
  ];
}
