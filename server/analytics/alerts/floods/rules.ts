// When a label's new values are a flood. Honest ones, such as cities, come slowly or are shared between devices.
import type { EventType } from '@/server/model/event';
import { groupBy } from '@/server/platform/group-by';
import { type Day, formatDay } from '@/server/platform/time/days';
import type { StoredFlood } from './flood';

/** So many new values in one day are a flood, if nearly each comes from a single device. */
export const MIN_VALUES = 1000;
const UNSHARED = 0.9;
/** So many are one whoever sends them. */
export const ALWAYS_A_FLOOD = 10_000;
/** Where no version floods by itself, those with this share of the values are named. */
const VERSION_SHARE = 0.2;
/** Types of events with less than this share are left out of the deletion that is offered. */
const STRAY_TYPES = 0.05;

/** Like events of one device that brought new values. */
export interface SampledEvents {
  /** Of one of the events. */
  id: string;
  type: EventType;
  firstDay: Day;
  lastDay: Day;
  device: number;
  appVersion: string | null;
  /** Hashes. */
  values: number[];
}

export type Source = Omit<StoredFlood, 'label'> & { values: number };

/** Where a flood comes from, if there is one. */
export function floodSources(samples: SampledEvents[]): Source[] {
  const versions = [...groupBy(samples, ({ appVersion }) => appVersion)];
  let flooding = versions.filter(([, own]) => isFlood(own));
  if (flooding.length === 0) {
    if (!isFlood(samples)) return [];
    const all = countValues(samples);
    flooding = versions.filter(([, own]) => countValues(own) >= VERSION_SHARE * all);
  }
  if (flooding.length === 0) flooding = [[null, samples]];
  return flooding.flatMap(([appVersion, own]) => sourceOf(appVersion, own) ?? []);
}

function countValues(samples: SampledEvents[]): number {
  return new Set(samples.flatMap(({ values }) => values)).size;
}

function isFlood(samples: SampledEvents[]): boolean {
  const seen = new Map<number, { day: Day; device: number; shared: boolean }>();
  for (const { firstDay: day, device, values } of samples) {
    for (const value of values) {
      const known = seen.get(value) ?? { day, device, shared: false };
      seen.set(value, {
        day: Math.min(day, known.day),
        device,
        shared: known.shared || device !== known.device,
      });
    }
  }
  if (seen.size >= ALWAYS_A_FLOOD) return true;
  return [...groupBy([...seen.values()], ({ day }) => day).values()].some(
    (ofDay) =>
      ofDay.length >= MIN_VALUES && ofDay.filter(({ shared }) => !shared).length >= UNSHARED * ofDay.length,
  );
}

function sourceOf(appVersion: string | null, samples: SampledEvents[]): Source | undefined {
  const values = countValues(samples);
  const types = [...groupBy(samples, ({ type }) => type).values()].filter(
    (own) => countValues(own) >= STRAY_TYPES * values,
  );
  const events = types.flat();
  const [sample] = events;
  if (!sample) return undefined;
  const days = [...new Set(events.flatMap(({ firstDay, lastDay }) => [firstDay, lastDay]))];
  return {
    appVersion,
    eventType: types.length === 1 ? sample.type : null,
    from: formatDay(Math.min(...days)),
    to: formatDay(Math.max(...days)),
    sampleEventId: sample.id,
    values,
  };
}
