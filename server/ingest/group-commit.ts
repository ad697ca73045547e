import { faultOf } from '@/db/connect';
import { groupBy } from '@/server/platform/group-by';
import { Refusal } from '@/server/platform/refusal';
import type { Delivery } from './delivery';

/** With two, one group gathers and travels while the other waits for the disk. */
const MAX_COMMITS_A_SHARD = 2;
// In characters of label text, plus a flat weight an event. An app that floods fills its own share only.
const EVENT_WEIGHT = 250;
const MAX_WEIGHT_A_COMMIT = 8000 * EVENT_WEIGHT;
const MAX_WEIGHT_AN_APP = 16_000_000;
const MAX_WEIGHT = 3 * MAX_WEIGHT_AN_APP;

export interface Attempt {
  isRetry: boolean;
  lockSeconds?: number;
}

/** A shared commit waits only briefly for a lock, which may concern one of its apps alone. */
const SHARED: Attempt = { isRetry: false, lockSeconds: 1 };
const APART: Attempt = { isRetry: true };

interface Waiting {
  delivery: Delivery;
  weight: number;
  resolve(stored: number): void;
  reject(error: unknown): void;
}

/** Commits the deliveries together, and returns how many events of each were new. */
type Store = (deliveries: Delivery[], attempt: Attempt) => Promise<number[]>;

/** Lets the requests that are waiting share a commit, whatever their apps. On Citus, each shard has its own. */
export class GroupCommit {
  private readonly shards = new Map<number | null, ShardQueue>();
  private readonly weights = new Map<number, number>();
  private weight = 0;

  constructor(private readonly store: Store) {}

  /** Resolves after the commit, with the number of events that were new. */
  submit(delivery: Delivery): Promise<number> {
    const { appId, shard, events, pushTokens } = delivery;
    if ((this.weights.get(appId) ?? 0) > MAX_WEIGHT_AN_APP || this.weight > MAX_WEIGHT) {
      throw new Refusal('unavailable', 'Too many events are waiting. Send these again shortly.', {
        retryAfter: 2,
      });
    }
    const weight = events.reduce(
      (sum, event) => sum + EVENT_WEIGHT + event.labels.length,
      EVENT_WEIGHT * pushTokens.length,
    );
    this.addWeight(appId, weight);
    const queue =
      this.shards.get(shard) ??
      new ShardQueue(this.store, (each) => this.addWeight(each.delivery.appId, -each.weight));
    this.shards.set(shard, queue);
    return new Promise((resolve, reject) => queue.add({ delivery, weight, resolve, reject }));
  }

  private addWeight(appId: number, weight: number): void {
    const total = (this.weights.get(appId) ?? 0) + weight;
    if (total > 0) this.weights.set(appId, total);
    else this.weights.delete(appId);
    this.weight += weight;
  }
}

class ShardQueue {
  private readonly byApp = new Map<number, Waiting[]>();
  private waiting = 0;
  private commits = 0;
  /** Requests in the shared commits under way. */
  private committing = 0;
  /** How many commits each app has under way by itself. Until they end, it joins no group. */
  private readonly apart = new Map<number, number>();

  constructor(
    private readonly store: Store,
    private readonly onAnswer: (waiting: Waiting) => void,
  ) {}

  add(waiting: Waiting): void {
    const requests = this.byApp.get(waiting.delivery.appId);
    if (requests) requests.push(waiting);
    else this.byApp.set(waiting.delivery.appId, [waiting]);
    this.waiting++;
    this.startIfWorthIt();
  }

  private startIfWorthIt(): void {
    if (this.commits < MAX_COMMITS_A_SHARD && this.isWorthACommit()) void this.drain();
  }

  /** A commit costs much the same however few share it, so a small group waits for the large one ahead. */
  private isWorthACommit(): boolean {
    return this.waiting > this.committing / 2;
  }

  private async drain(): Promise<void> {
    this.commits++;
    do {
      // Requests that have already reached the socket join this group.
      await new Promise(setImmediate);
      const group = this.takeGroup();
      if (group.length === 0) break;
      this.committing += group.length;
      await this.commit(group, SHARED).catch((error: unknown) => this.recover(group, error));
      this.committing -= group.length;
    } while (this.isWorthACommit());
    this.commits--;
  }

  /** Apps give one request each in turn, so a flood cannot keep the others out of a group. */
  private takeGroup(): Waiting[] {
    const group: Waiting[] = [];
    let weight = 0;
    // An app that has more goes to the back, where this loop meets it again.
    for (const [appId, requests] of this.byApp) {
      if (weight >= MAX_WEIGHT_A_COMMIT) break;
      const next = this.apart.has(appId) ? undefined : requests.shift();
      if (!next) continue;
      group.push(next);
      weight += next.weight;
      this.byApp.delete(appId);
      if (requests.length > 0) this.byApp.set(appId, requests);
    }
    this.waiting -= group.length;
    return group;
  }

  private async commit(group: Waiting[], attempt: Attempt): Promise<void> {
    const stored = await this.store(
      group.map(({ delivery }) => delivery),
      attempt,
    );
    group.forEach((waiting, index) => {
      this.onAnswer(waiting);
      waiting.resolve(stored[index] ?? 0);
    });
  }

  /** Unless the whole database is at fault, one app may be, so each tries again by itself. */
  private recover(group: Waiting[], error: unknown): void {
    const fault = faultOf(error);
    if (fault && fault !== 'locked') return this.fail(group, [...this.byApp.keys()], error);
    for (const [appId, own] of groupBy(group, ({ delivery }) => delivery.appId))
      void this.commitApart(appId, own);
  }

  private async commitApart(appId: number, own: Waiting[]): Promise<void> {
    this.apart.set(appId, (this.apart.get(appId) ?? 0) + 1);
    await this.commit(own, APART).catch((error: unknown) =>
      this.fail(own, faultOf(error) ? [appId] : [], error),
    );
    const others = (this.apart.get(appId) ?? 1) - 1;
    if (others > 0) this.apart.set(appId, others);
    else this.apart.delete(appId);
    this.startIfWorthIt();
  }

  /** Also fails what waits for these apps, which would otherwise each wait out a timeout of their own. */
  private fail(group: Waiting[], appIds: number[], error: unknown): void {
    const behind = appIds.flatMap((appId) => this.byApp.get(appId) ?? []);
    for (const appId of appIds) this.byApp.delete(appId);
    this.waiting -= behind.length;
    for (const waiting of [...group, ...behind]) {
      this.onAnswer(waiting);
      waiting.reject(error);
    }
  }
}
