// Events become facts, facts belong to streams, and each stream is rolled up by day at a few grains.
import { DEVICE_LABELS, type LabelSet } from '@/server/model/event';
import { MINUTE } from '@/server/platform/time/days';

/** Raise this with any change to the grains or to the facts. Each app then rebuilds by itself. */
export const LAYOUT = 5;
/** The first layout that counts opens and sums goal values. */
export const OPENS_LAYOUT = 5;
/** The layout before packed grains. Its other grains have the numbers that they have now. */
export const UNPACKED_LAYOUT = 3;

/** The facet `quarter` counts these from 1970. Every local hour begins on one. */
export const QUARTER = 15 * MINUTE;

/** A stored label, or something that the fold works out. */
export type Facet =
  | Exclude<keyof LabelSet, 'widgets' | 'controls' | 'state'>
  | 'destination'
  | 'change'
  | 'tapped'
  | 'outcome'
  | 'duration'
  | 'minute'
  | 'hours'
  | 'quarter'
  | 'value';

export type Facets = Partial<Record<Facet, string>>;

export interface Stream {
  /** Whether cells hold a number of facts. */
  counts: boolean;
  /**
   * A `union` holds the devices with such a fact that day. A `toggle` holds those for which
   * something became or stopped being true, so a late event corrects one day and not all later ones.
   */
  devices?: 'union' | 'toggle';
  /** Facets in every grain. */
  always: Facet[];
  /** Smallest first: a report reads the first that has every facet it needs. */
  grains: Facet[][];
  /** Grains that `UNPACKED_LAYOUT` lacks. */
  later?: Facet[][];
  /** The facets of a copy with a row for each fact, in the order that sorts it. It answers what no grain does. */
  packed?: Facet[];
  /** Grains that only the days closed before the packed copy have. They are kept and read, and never written. */
  retired?: Facet[][];
}

/** The "day" on which a toggle stream keeps the sum of all its days: what is true now. */
export const NOW = -1;

const DEVICE: Facet[] = [...DEVICE_LABELS];
const BY_DEVICE: Facet[][] = [[], ['appVersion'], ['country'], DEVICE];
const VERSIONS: Facet[] = ['platform', 'osVersion', 'appVersion'];
const PLACE: Facet[] = ['platform', 'country'];
const WIDGET: Facet[] = ['kind', 'family'];
const SHAPE: Facet[] = [...WIDGET, 'surface', 'region', 'variant'];
const TAP: Facet[] = [...SHAPE, 'link'];

const STREAMS = {
  seen: { counts: false, devices: 'union', always: [], grains: [[]] },
  opens: { counts: true, devices: 'union', always: [], grains: BY_DEVICE },
  taps: {
    counts: true,
    devices: 'union',
    always: ['signature'],
    grains: [...BY_DEVICE.slice(0, -1), ['surface'], [...WIDGET, 'surface'], TAP, ['config']],
    later: [['destination'], ['platform', 'osVersion']],
    packed: [
      'kind',
      'config',
      'signature',
      'surface',
      'family',
      'variant',
      'link',
      'region',
      'destination',
      ...DEVICE,
      'quarter',
    ],
    retired: [
      DEVICE,
      [...TAP, ...VERSIONS],
      [...TAP, ...PLACE],
      [...TAP, 'config'],
      ['config', ...VERSIONS],
      ['config', ...PLACE],
    ],
  },
  actions: {
    counts: true,
    devices: 'union',
    always: ['name', 'success'],
    grains: [SHAPE, [...SHAPE, 'config', ...DEVICE]],
  },
  refreshes: { counts: true, always: [], grains: [SHAPE, [...SHAPE, 'config', ...DEVICE]] },
  goals: { counts: true, devices: 'union', always: ['name'], grains: [[], DEVICE] },
  installed: {
    counts: false,
    devices: 'toggle',
    always: ['surface'],
    grains: [
      ...BY_DEVICE.slice(0, -1),
      WIDGET,
      ['config'],
      DEVICE,
      [...WIDGET, ...VERSIONS],
      [...WIDGET, ...PLACE],
      [...WIDGET, 'config'],
      [...WIDGET, 'config', ...DEVICE],
    ],
  },
  reporting: { counts: false, devices: 'toggle', always: ['surface'], grains: BY_DEVICE },
  changes: { counts: true, always: ['change', 'kind', 'surface'], grains: [[], DEVICE] },
  activities: { counts: true, always: ['tapped', 'outcome', 'kind', 'surface'], grains: [[], DEVICE] },
  durations: { counts: true, always: ['duration', 'kind', 'surface'], grains: [[], DEVICE] },
  activityTaps: {
    counts: true,
    always: ['minute', 'signature', 'region', 'kind', 'surface'],
    grains: [[], DEVICE],
  },
  // For the insights.
  firstAdds: { counts: false, devices: 'toggle', always: ['kind', 'surface'], grains: [[]] },
  exposures: { counts: false, devices: 'union', always: ['kind', 'variant'], grains: [[]] },
  credits: {
    counts: true,
    always: ['name', 'tapped', 'hours', 'kind', 'surface', 'region', 'value'],
    grains: [[]],
  },
  // Its counts are milliseconds.
  views: {
    counts: true,
    devices: 'union',
    always: [],
    grains: [
      [...SHAPE, 'platform'],
      [...SHAPE, 'config', ...DEVICE],
    ],
  },
  // A sum is a count of the `value` 1 and a count of the `value` 0.000001, so it is the same in any order.
  goalValues: { counts: true, always: ['name', 'value'], grains: [[], DEVICE] },
} satisfies Record<string, Stream>;

export type StreamName = keyof typeof STREAMS;

export interface Grain {
  /** Its number in the `segments` table. */
  id: number;
  stream: StreamName;
  facets: Facet[];
  form?: 'packed' | 'retired';
  isLater?: boolean;
}

const STREAM_NAMES = Object.keys(STREAMS) as StreamName[];

/** New grains go last, so that reports can read `UNPACKED_LAYOUT` until its rebuild is done. */
export const GRAINS: Grain[] = [
  ...STREAM_NAMES.flatMap(unpackedGrains),
  ...STREAM_NAMES.flatMap(laterGrains),
].map((grain, id) => ({ ...grain, id }));

function unpackedGrains(stream: StreamName): Omit<Grain, 'id'>[] {
  const { always, grains, retired = [] } = streamOf(stream);
  return [
    ...grains.map((grain) => ({ stream, facets: [...always, ...grain] })),
    ...retired.map((grain) => ({ stream, facets: [...always, ...grain], form: 'retired' as const })),
  ];
}

function laterGrains(stream: StreamName): Omit<Grain, 'id'>[] {
  const { always, later = [], packed } = streamOf(stream);
  return [
    ...later.map((grain) => ({ stream, facets: [...always, ...grain], isLater: true })),
    ...(packed ? [{ stream, facets: packed, form: 'packed' as const }] : []),
  ];
}

/** No tap had a destination under an older layout, so its grains answer without one. */
export function olderFacets(facets: Facet[]): Facet[] {
  return facets.filter((facet) => facet !== 'destination');
}

export function streamOf(name: StreamName): Stream {
  return STREAMS[name];
}

export function smallestGrain(stream: StreamName, facets: Facet[], form?: Grain['form']): Grain | undefined {
  return GRAINS.find(
    (grain) =>
      grain.stream === stream && grain.form === form && facets.every((facet) => grain.facets.includes(facet)),
  );
}

export function isDeviceFacet(facet: string): boolean {
  return (DEVICE_LABELS as readonly string[]).includes(facet);
}
