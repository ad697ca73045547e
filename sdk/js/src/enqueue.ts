import type { Queued } from './store';

const MAX_EVENTS = 1000;

/** When full, the queue gives up its oldest refresh, or else its oldest event. */
export function enqueue(queue: Queued[], added: Queued): Queued[] {
  const longer = [...queue, added];
  if (longer.length > MAX_EVENTS) {
    const refresh = longer.findIndex(({ event }) => event.type === 'refresh');
    longer.splice(Math.max(refresh, 0), 1);
  }
  return longer;
}
