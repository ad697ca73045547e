import type { Query } from '@/db/connect';
import type { StoredEvent } from '@/server/model/event';
import { labelNumbersOf, readLabelSets } from '@/server/model/read-label-sets';
import { takeErased } from './erasure';
import { countEvent } from './event-facts';
import { FactWriter } from './fact-writer';
import { creditGoals } from './goal-credits';
import { subjectOf } from './history';
import { type History, keyOf } from './history-store';
import { type Edit, reviseHistories } from './revise-histories';
import type { Segment } from './segment-store';

export interface Work {
  events: StoredEvent[];
  /** Devices to erase. */
  erasures: number[];
  dayOf: (at: number) => number | undefined;
  /** Whether the rollups hold this event, or will once the queue is folded. Only a rebuild says no. */
  isCounted: (event: StoredEvent) => boolean;
  /** Whether this event is to join its history. Only a rebuild says no. */
  joinsHistory: (event: StoredEvent) => boolean;
}

export interface Folded {
  erased: number[];
  /** Whether an erasure has gone back into the queue. */
  hasMore: boolean;
}

/** Turns new events and erasures into segments for `store`, and brings the histories up to date. */
export async function foldEvents(
  sql: Query,
  appId: number,
  work: Work,
  store: (segments: Segment[]) => Promise<void>,
): Promise<Folded> {
  const { debug, erased } = await findFlaggedDevices(sql, appId, [
    ...work.events.map(({ device }) => device),
    ...work.erasures,
  ]);
  const isKept = ({ device }: StoredEvent): boolean => !erased.has(device);
  const { events: removed, hasMore } = await takeErased(sql, appId, [...erased]);
  const writer = new FactWriter(work.dayOf, debug, store);

  // An erased event is taken back even if it is still queued: the queue adds it, and the two cancel.
  const [added, takenBack] = [work.events.filter(work.isCounted), removed.filter(work.isCounted)];
  const labelsOf = await readLabelSets(sql, appId, labelNumbersOf([...added, ...takenBack]));
  for (const event of added) countEvent(writer.factsOf(event.device), event, labelsOf, 1);
  for (const event of takenBack) countEvent(writer.factsOf(event.device), event, labelsOf, -1);
  await creditGoals(sql, appId, { added: added.filter(isKept), removed }, (device) => writer.factsOf(device));
  await writer.flush();

  const joining = work.events.filter(isKept).filter(work.joinsHistory);
  await reviseHistories(sql, appId, [...editsOf('add', joining), ...editsOf('remove', removed)], writer);
  return { erased: [...erased], hasMore };
}

function editsOf(action: Edit['action'], events: StoredEvent[]): Edit[] {
  return groupIntoHistories(events).map((history) => ({ ...history, action }));
}

async function findFlaggedDevices(
  sql: Query,
  appId: number,
  devices: number[],
): Promise<{ debug: Set<number>; erased: Set<number> }> {
  const rows = await sql<{ number: number; debug: boolean; erased: boolean }[]>`
    select number, debug, external_id is null as erased from devices
    where app_id = ${appId} and (debug or external_id is null) and number = any(${[...new Set(devices)]}::int[])`;
  return {
    debug: new Set(rows.flatMap((row) => (row.debug ? row.number : []))),
    erased: new Set(rows.flatMap((row) => (row.erased ? row.number : []))),
  };
}

export function groupIntoHistories(events: StoredEvent[]): History[] {
  const histories = new Map<string, History>();
  for (const event of events) {
    const subject = subjectOf(event);
    if (subject === null) continue;
    const key = keyOf({ device: event.device, subject });
    const history = histories.get(key);
    if (history) history.marks.push(event);
    else histories.set(key, { device: event.device, subject, marks: [event] });
  }
  return [...histories.values()];
}
