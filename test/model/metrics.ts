import type { Event } from './events';
import { activitiesOf, changesOf, type Item, itemOf, liveLists } from './rules';

export interface Settings {
  timezone: string;
  requireSignatures: boolean;
  recordDestinations?: boolean;
}

/** One device's items: either all that ever happened, or those that hold at the end of a day. */
export type Measure = { dimensions: string[]; reduce(items: Item[]): number | null } & (
  | { happened(events: Event[], settings: Settings): Item[] }
  | { held(events: Event[], zone: string, day: string): Item[] }
);

const DEVICE = ['platform', 'osVersion', 'appVersion', 'country', 'locale'];
const KIND = ['kind', 'surface', ...DEVICE];
const ENTRY = ['family', 'config', ...KIND];
const PLACED = ['region', 'variant', ...ENTRY];
const TAP = ['link', 'signature', 'destination', ...PLACED];
const ACTION = ['name', 'success', ...PLACED];

const count = (items: Item[]) => items.length;
const sumOfCounts = (items: Item[]) => items.reduce((sum, item) => sum + item.count, 0);
/** Each view counts to the nearest millisecond. */
const sumOfSeconds = (items: Item[]) =>
  items.reduce((sum, { seconds }) => sum + Number(seconds.toFixed(3).replace('.', '')), 0) / 1000;
/** Each value counts to the nearest millionth. */
const sumOfValues = (items: Item[]) =>
  Number(items.reduce((sum, { value }) => sum + BigInt(value.toFixed(6).replace('.', '')), 0n)) / 1e6;
const devices = (items: Item[]) => new Set(items.map(({ deviceId }) => deviceId)).size;

function lowerMedian(items: Item[]): number | null {
  const durations = items.map(({ labels }) => Number(labels.duration)).sort((a, b) => a - b);
  return durations[Math.floor((durations.length - 1) / 2)] ?? null;
}

type Test = (event: Event, settings: Settings) => boolean;

export const isCountedTap: Test = ({ labels: { signature } }, { requireSignatures }) =>
  signature === 'valid' || (signature === 'unsigned' && !requireSignatures);
const isRejectedTap: Test = (event, settings) => event.type === 'tap' && !isCountedTap(event, settings);
const is = (type: string) => (event: Event) => event.type === type;

const ofEvents = (test: Test, reduce: Measure['reduce'], dimensions: string[]): Measure => ({
  dimensions,
  reduce,
  happened: (events, settings) =>
    events.filter((event) => test(event, settings)).map((event) => itemOf(event, event.labels)),
});

type Activity = ReturnType<typeof activitiesOf>[number];

const ofActivities = (
  pick: (activity: Activity) => Item[],
  reduce: Measure['reduce'] = count,
  own: string[] = [],
): Measure => ({
  dimensions: [...own, ...KIND],
  reduce,
  happened: (events, settings) =>
    activitiesOf(events, (event) => isCountedTap(event, settings)).flatMap(pick),
});

const where = (test: (activity: Activity) => unknown) => (activity: Activity) =>
  test(activity) ? [activity.item] : [];
const finished = where(({ outcome }) => outcome);

const MEASURES: Record<string, Measure> = {
  taps: ofEvents(isCountedTap, count, TAP),
  tapDevices: ofEvents(isCountedTap, devices, TAP),
  rejectedTaps: ofEvents(isRejectedTap, count, TAP),
  actions: ofEvents(is('action'), count, ACTION),
  actionDevices: ofEvents(is('action'), devices, ACTION),
  failedActions: ofEvents(
    ({ type, labels }) => type === 'action' && labels.success === 'false',
    count,
    ACTION,
  ),
  refreshes: ofEvents(is('refresh'), sumOfCounts, PLACED),
  viewSeconds: ofEvents(is('view'), sumOfSeconds, PLACED),
  viewDevices: ofEvents(is('view'), devices, PLACED),
  goals: ofEvents(is('goal'), count, ['name', ...DEVICE]),
  goalValue: ofEvents(is('goal'), sumOfValues, ['name', ...DEVICE]),
  opens: ofEvents(is('open'), count, DEVICE),
  activeDevices: ofEvents(is('open'), devices, DEVICE),
  installedDevices: {
    dimensions: ENTRY,
    reduce: devices,
    held: (events, zone, day) =>
      liveLists(events, zone, day).flatMap(({ event, entries }) =>
        entries.map((entry) => itemOf(event, entry)),
      ),
  },
  reportingDevices: {
    dimensions: DEVICE,
    reduce: devices,
    held: (events, zone, day) => liveLists(events, zone, day).map(({ event }) => itemOf(event, {})),
  },
  adds: { dimensions: KIND, reduce: count, happened: (events) => changesOf(events, 'adds') },
  removals: { dimensions: KIND, reduce: count, happened: (events) => changesOf(events, 'removals') },
  activitiesStarted: ofActivities(({ item }) => [item]),
  activitiesTapped: ofActivities(where(({ taps }) => taps.length > 0)),
  activitiesDismissed: ofActivities(where(({ outcome }) => outcome === 'dismissed')),
  activitiesEnded: ofActivities(where(({ outcome }) => outcome === 'ended')),
  activitiesUnfinished: ofActivities(where(({ outcome }) => !outcome)),
  activitiesFinished: ofActivities(finished, count, ['duration']),
  activityDurationMedian: ofActivities(finished, lowerMedian),
  activityTaps: ofActivities(({ taps }) => taps, count, ['region', 'minute']),
};

const RATES: Record<string, string[]> = {
  tapShare: ['taps', 'opens'],
  adoptionRate: ['installedDevices', 'reportingDevices'],
  activityTapRate: ['activitiesTapped', 'activitiesStarted'],
};

export const METRICS = [...Object.keys(MEASURES), ...Object.keys(RATES)];

/** A metric's measure, and for a rate its denominator too. */
export const measuresOf = (metric: string) => (RATES[metric] ?? [metric]).map((name) => MEASURES[name]);

export const takes = (measure: Measure, dimension: string) =>
  dimension === 'app' || measure.dimensions.includes(dimension.split('.')[0]);
