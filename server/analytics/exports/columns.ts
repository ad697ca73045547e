// What an export says of an event, in any format.
import { type Entry, type EventType, type LabelSet, weightOf } from '@/server/model/event';
import { type Config, parseConfigText } from '@/server/model/labels/config';

const FIRST_COLUMNS = [
  'id',
  'type',
  'at',
  'deviceId',
  'kind',
  'surface',
  'family',
  'region',
  'config',
  'variant',
  'link',
  'signature',
  'activityId',
  'widgetId',
  'state',
  'name',
  'success',
  'value',
  'widgets',
  'controls',
  'platform',
  'osVersion',
  'appVersion',
  'country',
] as const;

// A new column goes last in both lists, since a reader of CSV may go by position.
export const EXPORT_COLUMNS = [...FIRST_COLUMNS, 'count', 'seconds', 'destination'] as const;
export const DEVICE_COLUMNS = [...FIRST_COLUMNS, 'debug', 'count', 'seconds', 'destination'] as const;

export type Column = (typeof DEVICE_COLUMNS)[number];

/** An event as it is read. Equal labels are one shared object, so work on them can be done once. */
export interface EventRow {
  id: string;
  type: EventType;
  /** Unix milliseconds. */
  at: number;
  deviceId: string;
  debug: boolean;
  labels: LabelSet;
  deviceLabels: LabelSet;
  activityId: string | null;
  widgetId: string | null;
  /** As stored, so for a refresh it is the count, and for a view the seconds. */
  value: number | null;
  destination: string | null;
}

export type Pages = AsyncIterable<EventRow[]>;

type ExportedEntry = Omit<Entry, 'config'> & { config?: Config };

interface TypedColumns {
  id: string;
  type: EventType;
  at: string;
  deviceId: string;
  config: Config | null;
  success: boolean | null;
  value: number | null;
  widgets: ExportedEntry[] | null;
  controls: ExportedEntry[] | null;
  debug: boolean;
  count: number | null;
  seconds: number | null;
}

export type ExportedEvent = TypedColumns & Record<Exclude<Column, keyof TypedColumns>, string | null>;

export type LabelColumns = Pick<ExportedEvent, keyof LabelSet>;

export function valueOf({ type, value }: EventRow): number | null {
  return type === 'goal' ? value : null;
}

export function countOf(event: EventRow): number | null {
  return event.type === 'refresh' ? weightOf(event) : null;
}

export function secondsOf({ type, value }: EventRow): number | null {
  return type === 'view' ? value : null;
}

function labelColumns(labels: LabelSet): LabelColumns {
  return {
    kind: labels.kind ?? null,
    surface: labels.surface ?? null,
    family: labels.family ?? null,
    region: labels.region ?? null,
    config: labels.config ? parseConfigText(labels.config) : null,
    variant: labels.variant ?? null,
    link: labels.link ?? null,
    signature: labels.signature ?? null,
    state: labels.state ?? null,
    name: labels.name ?? null,
    success: labels.success ? labels.success === 'true' : null,
    widgets: labels.widgets?.map(exportedEntry) ?? null,
    controls: labels.controls?.map(exportedEntry) ?? null,
    platform: labels.platform ?? null,
    osVersion: labels.osVersion ?? null,
    appVersion: labels.appVersion ?? null,
    country: labels.country ?? null,
  };
}

function exportedEntry({ kind, family, config, widgetId }: Entry): ExportedEntry {
  return { kind, family, config: config === undefined ? undefined : parseConfigText(config), widgetId };
}

export function exportedEvent(event: EventRow): ExportedEvent {
  const { labels, deviceLabels, at, ...own } = event;
  return {
    ...own,
    ...labelColumns({ ...labels, ...deviceLabels }),
    at: new Date(at).toISOString(),
    value: valueOf(event),
    count: countOf(event),
    seconds: secondsOf(event),
  };
}

/** Runs `make` once for each label set, and lets go of the result together with the set. */
export function oncePerLabelSet<T extends object | string>(
  make: (columns: LabelColumns) => T,
): (labels: LabelSet) => T {
  const made = new WeakMap<LabelSet, T>();
  return (labels) => {
    let result = made.get(labels);
    if (result === undefined) made.set(labels, (result = make(labelColumns(labels))));
    return result;
  };
}
