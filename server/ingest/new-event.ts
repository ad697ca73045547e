import { judgeTap, type Verdict } from '@/server/links/judge-tap';
import type { VerifiedToken } from '@/server/links/keyring';
import { destinationOfUrl, type Marker } from '@/server/links/url';
import type { App } from '@/server/model/app';
import type { Entry, EventType, LabelSet } from '@/server/model/event';
import { configText } from '@/server/model/labels/config';
import { DEFAULT_SURFACE } from '@/server/model/labels/names';
import type { Labels } from '@/server/model/labels/schema';
import { invalid } from '@/server/platform/refusal';
import type { ActivityChange } from '@/server/push/store-activities';
import type { SentEntry, SentEvent } from './schema';

/** An event as it will be stored. A tapped URL's query and fragment are no part of it. */
export interface NewEvent {
  id: string;
  type: EventType;
  at: number;
  /** A `LabelSet` as JSON. */
  labels: string;
  activityId: string | null;
  widgetId: string | null;
  value: number | null;
  destination?: string;
  /** Kept beside the event, for pushes. As a label, each reference would make a label set of its own. */
  activity?: ActivityChange;
}

export function toNewEvent(
  { recordDestinations }: Pick<App, 'recordDestinations'>,
  event: Exclude<SentEvent, { type: 'pushToStart' }>,
  marker?: Marker,
  token?: VerifiedToken,
): NewEvent {
  const stored = (labels: LabelSet, ids: Labels = {}, value: number | null = null): NewEvent => ({
    id: event.id,
    type: event.type,
    at: event.at,
    labels: JSON.stringify(labels),
    activityId: ids.activityId ?? null,
    widgetId: ids.widgetId ?? null,
    value,
  });

  switch (event.type) {
    case 'tap': {
      if (!event.url && !event.kind)
        throw invalid('url', 'A tap needs the tapped "url", or at least a "kind".');
      const { signature, labels, link }: Verdict =
        event.url && marker
          ? judgeTap({ url: event.url, marker, labels: event }, token)
          : { signature: 'unsigned', labels: event };
      if (signature === 'invalid') return stored({ signature });
      const tap = stored(labelSet(labels, { signature, link }), labels);
      const canCount = signature === 'valid' || signature === 'unsigned';
      if (recordDestinations && canCount && event.url) tap.destination = destinationOfUrl(event.url);
      return tap;
    }
    case 'action':
      return stored(labelSet(event, { name: event.name, success: event.success?.toString() }), event);
    case 'refresh':
      return stored(labelSet(event, {}), event, event.count === 1 ? null : event.count);
    case 'view':
      return stored(labelSet(event, {}), event, event.seconds);
    case 'snapshot':
      return stored({ widgets: entriesOf(event.widgets), controls: entriesOf(event.controls) });
    case 'activity': {
      const { activityId, kind, state, reference } = event;
      const activity = { activityId, kind, state, reference };
      return { ...stored({ kind, surface: 'live_activity', state }, event), activity };
    }
    case 'goal':
      return stored({ name: event.name }, {}, event.value);
    case 'open':
      return stored({});
  }
}

function labelSet(
  { kind, surface = DEFAULT_SURFACE, family, region, config, variant }: Labels,
  own: LabelSet,
): LabelSet {
  return { kind, surface, family, region, config: configText(config), variant, ...own };
}

/** Sorted, so that the same widgets in another order are the same list. */
function entriesOf(list: SentEntry[] | null | undefined): Entry[] | undefined {
  const order = (entry: Entry): string =>
    `${entry.kind}\0${entry.family}\0${entry.config}\0${entry.widgetId}`;
  return list
    ?.map(({ kind, family, config, widgetId }) => ({ kind, family, config: configText(config), widgetId }))
    .sort((a, b) => (order(a) < order(b) ? -1 : 1));
}
