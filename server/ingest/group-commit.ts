import { isDatabaseAway } from '@/db/connect';
import { Refusal } from '@/server/platform/refusal';
import type { Delivery } from './store-events';

const MAX_EVENTS_A_COMMIT = 5000;
/** With two, one group gathers and travels while the other waits for the disk. */
const MAX_COMMITS_AN_APP = 2;
// In characters of label text, plus a flat weight an event. An app that floods fills its own share only.
const MAX_WEIGHT_AN_APP = 16_000_000;
const MAX_WEIGHT = 3 * MAX_WEIGHT_AN_APP;
const EVENT_WEIGHT = 250;

interface Waiting {
  delivery: Delivery;
  resolve(stored: number): void;
  reject(error: unknown): void;
}

interface AppQueue {
  waiting: Waiting[];
  commits: number;
  /** Requests in the commits under way. */
  committing: number;
  weight: number;
}

type Store = (appId: number, deliveries: Delivery[]) => Promise<number[]>;

/** Lets the requests that are waiting for one app share a commit. */
export class GroupCommit {
  private readonly queues = new Map<number, AppQueue>();
  private weight = 0;

  constructor(private readonly store: Store) {}

  /** Resolves after the commit, with the number of events that were new. */
  async submit(appId: number, delivery: Delivery): Promise<number> {
    const queue = this.queues.get(appId) ?? { waiting: [], commits: 0, committing: 0, weight: 0 };
    if (queue.weight > MAX_WEIGHT_AN_APP || this.weight > MAX_WEIGHT) {
      throw new Refusal('unavailable', 'Too many events are waiting. Send these again shortly.', {
        retryAfter: 2,
      });
    }
    const weight = delivery.events.reduce(
      (sum, event) => sum + EVENT_WEIGHT + event.labels.length,
      EVENT_WEIGHT * delivery.pushTokens.length,
    );
    this.queues.set(appId, queue);
    queue.weight += weight;
    this.weight += weight;
    try {
      return await new Promise((resolve, reject) => {
        queue.waiting.push({ delivery, resolve, reject });
        if (queue.commits < MAX_COMMITS_AN_APP && isWorthACommit(queue)) void this.drain(appId, queue);
      });
    } finally {
      queue.weight -= weight;
      this.weight -= weight;
    }
  }

  private async drain(appId: number, queue: AppQueue): Promise<void> {
    queue.commits++;
    do {
      // Requests that have already reached the socket join this group.
      await new Promise(setImmediate);
      const group = takeGroup(queue.waiting);
      if (group.length === 0) break;
      queue.committing += group.length;
      try {
        const stored = await this.store(
          appId,
          group.map(({ delivery }) => delivery),
        );
        group.forEach((waiting, index) => waiting.resolve(stored[index] ?? 0));
      } catch (error) {
        // Those behind would each wait out a timeout of their own.
        const behind = isDatabaseAway(error) ? queue.waiting.splice(0) : [];
        for (const waiting of [...group, ...behind]) waiting.reject(error);
      }
      queue.committing -= group.length;
    } while (isWorthACommit(queue));
    if (--queue.commits === 0) this.queues.delete(appId);
  }
}

/** A commit costs much the same however few share it, so a small group waits for the large one ahead. */
function isWorthACommit({ waiting, committing }: AppQueue): boolean {
  return waiting.length > committing / 2;
}

function takeGroup(waiting: Waiting[]): Waiting[] {
  let events = 0;
  const end = waiting.findIndex(({ delivery }) => (events += delivery.events.length) > MAX_EVENTS_A_COMMIT);
  return waiting.splice(0, end < 0 ? waiting.length : end);
}
