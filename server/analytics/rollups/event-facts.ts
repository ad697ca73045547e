import { type EventType, type StoredEvent, weightOf } from '@/server/model/event';
import { labelsOfEvent, type LabelSets } from '@/server/model/read-label-sets';
import type { Facts } from './facts';
import { MILLIONTHS, partsOf } from './goal-values';
import type { StreamName } from './streams';

/** The streams in which an event counts by itself, whatever came before it. */
const STREAM_OF_TYPE: Partial<Record<EventType, StreamName>> = {
  tap: 'taps',
  action: 'actions',
  open: 'opens',
  refresh: 'refreshes',
  goal: 'goals',
  view: 'views',
};

/** The streams that are made of single events of one type. */
export const TYPE_OF_STREAM: Partial<Record<StreamName, EventType>> = {
  ...Object.fromEntries(Object.entries(STREAM_OF_TYPE).map(([type, stream]) => [stream, type as EventType])),
  exposures: 'refresh',
  goalValues: 'goal',
};

/** A `sign` of -1 takes the event back. */
export function countEvent(facts: Facts, event: StoredEvent, labelsOf: LabelSets, sign: 1 | -1): void {
  const source = { at: event.at, device: event.device, deviceLabels: labelsOf(event.deviceLabels) };
  const { destination, value } = event;
  const own = labelsOfEvent(event.type, labelsOf(event.labels));
  const labels = destination ? { ...own, destination } : own;
  const stream = STREAM_OF_TYPE[event.type];
  facts.count('seen', source, labels, sign);
  if (stream) facts.count(stream, source, labels, sign * weightOf(event));
  if (stream === 'refreshes' && labels.variant) facts.count('exposures', source, labels, sign);
  if (stream === 'goals' && value) {
    const [units, millionths] = partsOf(value);
    facts.count('goalValues', source, { ...labels, value: '1' }, sign * units);
    facts.count('goalValues', source, { ...labels, value: String(1 / MILLIONTHS) }, sign * millionths);
  }
}
