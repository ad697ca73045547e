// A tally waits in the queue, since only one key of the storage can be written whole or not at all.

import { enqueue } from './enqueue';
import { hash } from './ids';
import { listLabels } from './links';
import type { Queued, State, Stored } from './store';

/** The most that the server takes in one event. */
const MAX_COUNT = 10_000;
/** With more sets of labels than this in a day, some have several first refreshes. */
const REMEMBERED_FIRSTS = 200;

const dayOf = (time: number): string => new Date(time).toDateString();

/** Queues the day's first refresh with these labels, and tallies any later one. */
export function noteRefresh({ deviceId, queue, firstRefreshes }: State, refresh: Queued): Partial<State> {
  const { device, event } = refresh;
  const tally = deviceId + JSON.stringify([dayOf(event.at), device, listLabels(event as object)]);
  if (!firstRefreshes.includes(hash(tally)))
    return {
      queue: enqueue(queue, refresh),
      firstRefreshes: [...firstRefreshes, hash(tally)].slice(-REMEMBERED_FIRSTS),
    };

  // It takes the place of the tally so far, which has never been sent.
  const last = queue.find((each) => each.tally === tally && each.event.count !== MAX_COUNT);
  const count = (last?.event.count ?? 0) + 1;
  const others = queue.filter((each) => each !== last);
  return { queue: enqueue(others, { device, event: { ...event, count }, tally }) };
}

/** Today's tallies are no reason for a request. */
export const needsUpload = ({ queue }: State): boolean =>
  queue.some(({ tally, event }) => !tally || dayOf(event.at) !== dayOf(Date.now()));

/** Makes events of the tallies, except those from before the Swift SDK reset the device. */
export function closeTallies({ deviceId, queue }: State): Partial<State> | undefined {
  if (!queue.some(({ tally }) => tally)) return undefined;
  const own = queue.filter(({ tally = deviceId }) => tally.startsWith(deviceId));
  return { queue: own.map(({ device, event }) => ({ device, event })) };
}

/** A tally must be saved as closed before it is sent, or the next process would add to it and send it again. */
export const sendable = ({ queue, isQueueSaved }: Stored): Queued[] =>
  queue.filter(({ tally, event }) => !tally && (isQueueSaved || !event.count));
