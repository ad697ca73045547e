import type { EventType } from '@/server/model/event';
import type { AlertType } from '../rules';

/** The labels that stand for keys, with their names in a message. `config.KEY` and `trait.KEY` are one key's values. */
export const KEY_LABELS: Record<string, string | undefined> = {
  config: 'configuration keys',
  trait: 'trait keys',
};

/** A label that gets far too many distinct values, and the events that bring them. */
export interface Flood {
  label: string;
  /** Null if the devices send none, or no version stands out. */
  appVersion: string | null;
  /** Null if there are several. */
  eventType: EventType | null;
  from: string;
  to: string;
}

export interface StoredFlood extends Flood {
  /** The id of one of its events. Once that is gone, the flood counts as deleted. */
  sampleEventId: string;
}

export interface FloodView extends Flood {
  /** Whether its events have been deleted since. */
  deleted: boolean;
}

export function isFloodAlert<Alert extends { type: AlertType }>(alert: Alert): alert is Alert & FloodView {
  return alert.type === 'label_flooded';
}

/** The page that deletes these events, below the app's own path. */
export function deletionPath({ from, to, eventType, appVersion }: Flood): string {
  const query = new URLSearchParams({ from, to });
  if (eventType !== null) query.set('type', eventType);
  if (appVersion !== null) query.set('appVersion', appVersion);
  return `/settings/deletions?${query}`;
}
