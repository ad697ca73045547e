// The rules that look at several events of one device. Each takes that device's events in order.
import { addDays, dateOf, HOUR, MINUTE } from './calendar';
import type { Event, Labels } from './events';

/** Something that a metric counts. */
export interface Item {
  at: number;
  deviceId: string;
  labels: Labels;
  count: number;
  seconds: number;
  value: number;
}

const LISTS = ['widgets', 'controls'] as const;

export const itemOf = (
  { at, deviceId, deviceLabels, count, seconds, value }: Event,
  labels: Labels,
): Item => ({
  at,
  deviceId,
  count,
  seconds,
  value,
  labels: { ...labels, ...deviceLabels },
});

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

/** The lists in force at the end of a day, if the device is live then. */
export function liveLists(events: Event[], zone: string, day: string) {
  const sinceDay = addDays(day, -29);
  if (!events.some(({ at }) => dateOf(zone, at) >= sinceDay && dateOf(zone, at) <= day)) return [];
  return LISTS.flatMap(
    (name) => listsOf(events, name).findLast(({ event }) => dateOf(zone, event.at) <= day) ?? [],
  );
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
