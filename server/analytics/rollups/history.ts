import type { StoredEvent } from '@/server/model/event';
import type { LabelSets } from '@/server/model/read-label-sets';
import type { Facts } from './facts';

/** What a history keeps of an event. */
export type HistoryEntry = Pick<StoredEvent, 'id' | 'at' | 'labels' | 'deviceLabels'>;

/** A history grows, or is erased. Both sides are in order, and share the objects they have in common. */
interface Revision {
  device: number;
  before: HistoryEntry[];
  after: HistoryEntry[];
}

/** Counting rules that depend on several events of one device. */
export interface HistoryRules {
  /** Drops the marks that no later event can make matter. */
  prune(marks: HistoryEntry[], labelsOf: LabelSets): HistoryEntry[];
  /** Takes back the facts of `before`, and adds those of `after`. */
  revise(facts: Facts, revision: Revision, labelsOf: LabelSets): void;
}

export const SNAPSHOTS = '';

/** The history that an event belongs to: its device's snapshots, one Live Activity, or none. */
export function subjectOf(event: StoredEvent): string | null {
  return event.type === 'snapshot' ? SNAPSHOTS : event.activityId;
}
