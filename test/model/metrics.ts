import { DAY } from './calendar';
import type { Event } from './events';
import type { History } from './history';
import { revenueOf, sumOfValues } from './money';
import { activitiesOf, changesOf, type Item, lowerMedian } from './rules';

/** Its items are either all that ever happened, or those that hold at the end of a day. */
export type Measure = { dimensions: string[]; reduce(items: Item[]): number | null } & (
  { happened(history: History): Item[] } | { held(history: History, day: string): Item[] }
);

export const DEVICE_LABELS = ['platform', 'osVersion', 'appVersion', 'country', 'locale'];
const DEVICE = ['trait', ...DEVICE_LABELS];
const KIND = ['kind', 'surface', ...DEVICE];
const ENTRY = ['family', 'config', ...KIND];
const PLACED = ['region', 'variant', ...ENTRY];
const TAP = ['link', 'signature', 'destination', ...PLACED];
const ACTION = ['name', 'success', ...PLACED];
const GOAL = ['name', 'currency', ...DEVICE];

const count = (items: Item[]) => items.length;
const sumOfCounts = (items: Item[]) => items.reduce((sum, item) => sum + item.count, 0);
/** Each view counts to the nearest millisecond. */
const sumOfSeconds = (items: Item[]) =>
  items.reduce((sum, { seconds }) => sum + Number(seconds.toFixed(3).replace('.', '')), 0) / 1000;
const devices = (items: Item[]) => new Set(items.map(({ deviceId }) => deviceId)).size;
const users = (items: Item[]) => new Set(items.map(({ user }) => user)).size;
const medianDuration = (items: Item[]) => lowerMedian(items.map(({ labels }) => Number(labels.duration)));

type Test = (event: Event, history: History) => boolean;

const isCountedTap: Test = (event, history) => history.isCountedTap(event);
const isRejectedTap: Test = (event, history) => event.type === 'tap' && !history.isCountedTap(event);
const is = (type: string) => (event: Event) => event.type === type;

const ofEvents = (test: Test, reduce: Measure['reduce'], dimensions: string[]): Measure => ({
  dimensions,
  reduce,
  happened: (history) => history.items((event) => test(event, history)),
});

const ofCredits = (reduce: Measure['reduce']): Measure => ({
  dimensions: [...GOAL, ...TAP],
  reduce,
  happened: (history) => history.credited().filter(({ at, tap }) => tap && at - tap.at <= DAY),
});

const ofInstalls = (reduce: Measure['reduce']): Measure => ({
  dimensions: ENTRY,
  reduce,
  held: (history, day) => history.installsOn(day),
});

const ofChanges = (change: 'adds' | 'removals'): Measure => ({
  dimensions: KIND,
  reduce: count,
  happened: (history) => history.derived((events) => changesOf(events, change)),
});

type Activity = ReturnType<typeof activitiesOf>[number];

const ofActivities = (
  pick: (activity: Activity) => Item[],
  reduce: Measure['reduce'] = count,
  own: string[] = [],
): Measure => ({
  dimensions: [...own, ...KIND],
  reduce,
  happened: (history) =>
    history.derived((events) => activitiesOf(events, history.isCountedTap).flatMap(pick)),
});

const where = (test: (activity: Activity) => unknown) => (activity: Activity) =>
  test(activity) ? [activity.item] : [];
const finished = where(({ outcome }) => outcome);

const MEASURES: Record<string, Measure> = {
  taps: ofEvents(isCountedTap, count, TAP),
  tapDevices: ofEvents(isCountedTap, devices, TAP),
  tapUsers: ofEvents(isCountedTap, users, TAP),
  rejectedTaps: ofEvents(isRejectedTap, count, TAP),
  actions: ofEvents(is('action'), count, ACTION),
  actionDevices: ofEvents(is('action'), devices, ACTION),
  failedActions: ofEvents(
    ({ type, labels }) => type === 'action' && labels.success === 'false',
    count,
    ACTION,
  ),
  refreshes: ofEvents(is('refresh'), sumOfCounts, ['success', ...PLACED]),
  viewSeconds: ofEvents(is('view'), sumOfSeconds, PLACED),
  viewDevices: ofEvents(is('view'), devices, PLACED),
  goals: ofEvents(is('goal'), count, GOAL),
  goalValue: ofEvents(is('goal'), sumOfValues, GOAL),
  goalUsers: ofEvents(is('goal'), users, GOAL),
  revenue: ofEvents(is('goal'), revenueOf, GOAL),
  attributedGoals: ofCredits(count),
  attributedRevenue: ofCredits(revenueOf),
  opens: ofEvents(is('open'), count, DEVICE),
  activeDevices: ofEvents(is('open'), devices, DEVICE),
  activeUsers: ofEvents(is('open'), users, DEVICE),
  installedDevices: ofInstalls(devices),
  installedUsers: ofInstalls(users),
  reportingDevices: {
    dimensions: DEVICE,
    reduce: devices,
    held: (history, day) => history.listsOn(day).map(([list]) => list),
  },
  adds: ofChanges('adds'),
  removals: ofChanges('removals'),
  activitiesStarted: ofActivities(({ item }) => [item]),
  activitiesTapped: ofActivities(where(({ taps }) => taps.length > 0)),
  activitiesDismissed: ofActivities(where(({ outcome }) => outcome === 'dismissed')),
  activitiesEnded: ofActivities(where(({ outcome }) => outcome === 'ended')),
  activitiesUnfinished: ofActivities(where(({ outcome }) => !outcome)),
  activitiesFinished: ofActivities(finished, count, ['duration']),
  activityDurationMedian: ofActivities(finished, medianDuration),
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
