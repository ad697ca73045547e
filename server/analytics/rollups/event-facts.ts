import { type EventType, type StoredEvent, weightOf } from '@/server/model/event';
import { labelsOfEvent, type LabelSets } from '@/server/model/read-label-sets';
import type { Facts } from './facts';
import type { StreamName } from './streams';

/** The streams in which an event counts by itself, whatever came before it. */
export const STREAM_OF_TYPE: Partial<Record<EventType, StreamName>> = {
  tap: 'taps',
  action: 'actions',
  open: 'opens',
  refresh: 'refreshes',
  goal: 'goals',
  view: 'views',
};

/** A `sign` of -1 takes the event back. */
export function countEvent(facts: Facts, event: StoredEvent, labelsOf: LabelSets, sign: 1 | -1): void {
  const source = { at: event.at, device: event.device, deviceLabels: labelsOf(event.deviceLabels) };
  const labels = labelsOfEvent(event.type, labelsOf(event.labels));
  const stream = STREAM_OF_TYPE[event.type];
  facts.count('seen', source, labels, sign);
  if (stream) facts.count(stream, source, labels, sign * weightOf(event));
  if (stream === 'refreshes' && labels.variant) facts.count('exposures', source, labels, sign);
}
