// The rules that look at several events of one device. Each takes that device's events in order.
import { dateOf, DAY, HOUR, MINUTE } from './calendar';
import type { Event, Labels } from './events';

/** Something that a metric counts. */
export interface Item extends Omit<Event, 'debug' | 'deviceLabels'> {
  /** `History` adds these three, and the user's traits to the labels. */
  day?: string;
  user?: string;
  rate?: number;
}

const LISTS = ['widgets', 'controls'] as const;

export const itemOf = (event: Event, labels: Labels): Item => ({
  ...event,
  labels: { ...labels, ...event.deviceLabels },
});

export const lowerMedian = (numbers: number[]): number | null =>
  numbers.toSorted((a, b) => a - b)[Math.floor((numbers.length - 1) / 2)] ?? null;

/** The lists that were read, less the empty ones that iOS reports just after boot. */
function listsOf(events: Event[], name: (typeof LISTS)[number]) {
  const lists = events.flatMap((event) => (event[name] ? [{ event, entries: event[name] }] : []));
  return lists.filter(({ event, entries }, index) => {
    if (entries.length > 0) return true;
    const before = lists.slice(0, index).find((list) => list.entries.length > 0);
    const next = lists.slice(index).find((list) => list.entries.length > 0);
    return !(before && next && next.event.at - event.at <= 10 * MINUTE);
  });
}

export function listsInForce(events: Event[], zone: string, day: string) {
  return LISTS.flatMap(
    (name) => listsOf(events, name).findLast(({ event }) => dateOf(zone, event.at) <= day) ?? [],
  );
}

/** The lists in force at the end of a day, if the device is live then. */
export function liveLists(events: Event[], zone: string, day: string) {
  const last = events.findLast(({ at }) => dateOf(zone, at) <= day);
  const isLive = last && Date.parse(day) - Date.parse(dateOf(zone, last.at)) < 30 * DAY;
  return isLive ? listsInForce(events, zone, day) : [];
}

export function changesOf(events: Event[], change: 'adds' | 'removals'): Item[] {
  return LISTS.flatMap((name) =>
    listsOf(events, name).flatMap((later, index, lists) => {
      if (index === 0) return [];
      const [has, lacks] = change === 'adds' ? [later, lists[index - 1]] : [lists[index - 1], later];
      return [...new Set(has.entries.map(({ kind }) => kind))]
        .filter((kind) => !lacks.entries.some((entry) => entry.kind === kind))
        .map((kind) => itemOf(later.event, { kind, surface: has.entries[0].surface }));
    }),
  );
}

export function activitiesOf(events: Event[], isCountedTap: (event: Event) => boolean) {
  const begun = events.filter(({ labels }) => labels.activityId && labels.state !== 'pending');
  return [...new Set(begun.map(({ labels }) => labels.activityId))].map((activityId) => {
    const own = begun.filter(({ labels }) => labels.activityId === activityId);
    const [start] = own;
    const { kind } = (own.find(({ type }) => type === 'activity') ?? start).labels;
    const finish = own.find(({ labels }) => labels.state === 'ended' || labels.state === 'dismissed');
    const labels = { kind, surface: 'live_activity' };
    const elapsed = ({ at }: Event, unit: number) =>
      String(Math.floor(Math.min(at - start.at, 8 * HOUR) / unit));
    return {
      item: itemOf(start, { ...labels, duration: finish && elapsed(finish, 1000) }),
      outcome: finish?.labels.state,
      taps: own
        .filter(isCountedTap)
        .map((tap) => itemOf(start, { ...labels, region: tap.labels.region, minute: elapsed(tap, MINUTE) })),
    };
  });
}
