import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { eventType } from '@/db/schema/events';

export type EventType = (typeof eventType.enumValues)[number];

/** In one request. */
export const MAX_EVENTS = 1000;

export const ACTIVITY_STATES = ['pending', 'started', 'updated', 'stale', 'ended', 'dismissed'] as const;

export const DEVICE_LABELS = ['platform', 'osVersion', 'appVersion', 'country'] as const;

type EventLabel =
  | 'kind'
  | 'surface'
  | 'family'
  | 'region'
  | 'config'
  | 'variant'
  | 'link'
  | 'signature'
  | 'name'
  | 'success'
  | 'state';

type DeviceLabels = Partial<Record<(typeof DEVICE_LABELS)[number], string>>;

/** One installed widget or control. `config` is the configuration's text, here and in `LabelSet`. */
export interface Entry {
  kind: string;
  family?: string;
  config?: string;
  widgetId?: string;
}

/** A row of `label_sets`: an event's labels, a device's labels or a snapshot's lists. */
export interface LabelSet extends Partial<Record<EventLabel, string>>, DeviceLabels {
  widgets?: Entry[];
  controls?: Entry[];
}

/** A row of `events`, as the fold and the raw reports read it. */
export interface StoredEvent {
  id: string;
  type: EventType;
  /** Unix milliseconds. */
  at: number;
  device: number;
  labels: number;
  deviceLabels: number;
  activityId: string | null;
  value: number | null;
  destination?: string | null;
}

export type EventTuple = [
  string,
  EventType,
  number,
  number,
  number,
  number,
  string | null,
  number | null,
  (string | null)?,
];

/** The columns of an `EventTuple`. */
export function eventColumns(sql: Query): Fragment {
  return sql`id, type, round(date_part('epoch', at) * 1000), device, labels, device_labels, activity_id, ${eventValue(sql)}, destination`;
}

/** A goal's value, a view's seconds or a tally's count. Older tallies have theirs in `value`. */
export function eventValue(sql: Query): Fragment {
  return sql`coalesce(value, count)`;
}

export function eventOfTuple([
  id,
  type,
  at,
  device,
  labels,
  deviceLabels,
  activityId,
  value,
  destination,
]: EventTuple): StoredEvent {
  return { id, type, at, device, labels, deviceLabels, activityId, value, destination };
}

/** Reads the rows of a query that selects `eventColumns`, with `.values()`. */
export function eventsOfRows(rows: readonly unknown[][]): StoredEvent[] {
  return (rows as EventTuple[]).map(eventOfTuple);
}

/** A timestamp from Unix milliseconds. */
export function instant(sql: Query, time: number): Fragment {
  return sql`to_timestamp(${time / 1000}::float8)`;
}

/** Views are summed in whole milliseconds, because a sum of fractions depends on its order. */
export const UNITS_A_SECOND = 1000;

/** What an event adds to its stream's count: a tally its refreshes, a view its milliseconds, and any other 1. */
export function weightOf({ type, value }: Pick<StoredEvent, 'type' | 'value'>): number {
  if (type === 'view') return Math.floor((value ?? 0) * UNITS_A_SECOND + 0.5);
  return type === 'refresh' ? (value ?? 1) : 1;
}

/** The sum of `weightOf` over events of this type. Postgres's `round` would take halves to the even side. */
export function totalWeight(sql: Query, type: EventType | undefined): Fragment {
  if (type === 'view') return sql`sum(floor(value * ${UNITS_A_SECOND}::float8 + 0.5))`;
  return type === 'refresh' ? sql`sum(coalesce(${eventValue(sql)}, 1))` : sql`count(*)::float8`;
}

/** The order of events: by time, and then by id. */
export function inOrder(a: { at: number; id: string }, b: { at: number; id: string }): number {
  return a.at - b.at || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);
}
