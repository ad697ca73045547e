import { judgeTap, type Verdict } from '@/server/links/judge-tap';
import type { VerifiedToken } from '@/server/links/keyring';
import { destinationOfUrl, type Marker } from '@/server/links/url';
import type { App } from '@/server/model/app';
import type { EventLabels, EventType } from '@/server/model/event';
import { UUID, uuidOf } from '@/server/model/ids';
import { configText } from '@/server/model/labels/config';
import { DEFAULT_SURFACE } from '@/server/model/labels/names';
import type { Labels } from '@/server/model/labels/schema';
import { invalid } from '@/server/platform/refusal';
import type { SentEntry, SentEvent } from './schema';

/** An event as it will be stored. A tapped URL's query and fragment are no part of it. */
export interface NewEvent extends EventLabels {
  id: string;
  type: EventType;
  time: number;
  activityId?: string;
  widgetId?: string;
  /** The lists as JSON. */
  widgets?: string;
  controls?: string;
  value?: number;
  count?: number;
  seconds?: number;
  reference?: string;
  /** Whom a device identifies as, or a backend's event is about. */
  userId?: string;
  /** As JSON. */
  traits?: string;
  /** A backend's own id, if `id` is its hash. */
  sentId?: string;
}

export function toNewEvent(
  { recordDestinations }: Pick<App, 'recordDestinations'>,
  event: Exclude<SentEvent, { type: 'pushToStart' }>,
  marker?: Marker,
  token?: VerifiedToken,
): NewEvent {
  const { id, type, at: time } = event;
  const placed = ({
    kind,
    surface = DEFAULT_SURFACE,
    family,
    region,
    variant,
    ...rest
  }: Labels): NewEvent => {
    const { activityId, widgetId } = rest;
    return {
      id,
      type,
      time,
      kind,
      surface,
      family,
      region,
      config: configText(rest.config),
      variant,
      activityId,
      widgetId,
    };
  };

  switch (event.type) {
    case 'tap': {
      if (!event.url && !event.kind)
        throw invalid('url', 'A tap needs the tapped "url", or at least a "kind".');
      const { signature, labels, link }: Verdict =
        event.url && marker
          ? judgeTap({ url: event.url, marker, labels: event }, token)
          : { signature: 'unsigned', labels: event };
      if (signature === 'invalid') return { id, type, time, signature };
      const canCount = signature === 'valid' || signature === 'unsigned';
      const destination =
        recordDestinations && canCount && event.url ? destinationOfUrl(event.url) : undefined;
      return Object.assign(placed(labels), { signature, link, destination });
    }
    case 'action':
      return Object.assign(placed(event), { name: event.name, success: event.success?.toString() });
    case 'refresh':
      return Object.assign(placed(event), {
        count: event.count ?? undefined,
        success: event.success?.toString(),
      });
    case 'view':
      return Object.assign(placed(event), { seconds: event.seconds });
    case 'snapshot':
      return { id, type, time, widgets: listText(event.widgets), controls: listText(event.controls) };
    case 'activity': {
      const { activityId, kind, state, reference } = event;
      return { id, type, time, kind, surface: 'live_activity', activityId, state, reference };
    }
    case 'goal':
      return { id, type, time, name: event.name, value: event.value ?? undefined, currency: event.currency };
    case 'identify':
      if (event.traits && event.userId === null)
        throw invalid('traits', 'traits: need a userId, but this event signs out');
      return {
        id,
        type,
        time,
        userId: event.userId ?? undefined,
        traits: event.traits && JSON.stringify(event.traits),
      };
    case 'prompt':
      return { id, type, time, name: event.name, state: event.state, kind: event.kind };
    case 'exposure':
      return { id, type, time, experiment: event.experiment, variant: event.variant };
    case 'open':
      return { id, type, time };
  }
}

/** Makes an event its user's, and gives it an id that can be stored. */
export function fromBackend(event: NewEvent, userId: string | null): NewEvent {
  const sentId = UUID.test(event.id) ? undefined : event.id;
  return { ...event, id: uuidOf(event.id), sentId, userId: userId ?? undefined };
}

/** Sorted, so that the same widgets in another order are the same list. */
function listText(list: SentEntry[] | null | undefined): string | undefined {
  if (!list) return undefined;
  const entries = list.map(({ kind, family, config, widgetId }) => ({
    kind,
    family,
    config: configText(config),
    widgetId,
  }));
  const order = (entry: (typeof entries)[number]): string =>
    `${entry.kind}\0${entry.family}\0${entry.config}\0${entry.widgetId}`;
  return JSON.stringify(entries.sort((a, b) => (order(a) < order(b) ? -1 : 1)));
}
