import { faultOf } from '@/db/connect';
import { groupBy } from './group-by';
import { Refusal } from './refusal';
import { required } from './required';

interface OfApp {
  appId: number;
}

/** Which requests may share a commit, and how many. */
export interface Grouping<Request> {
  /** Only requests of one partition share a commit. */
  partitionOf(request: Request): string | number | null;
  commitsAPartition: number;
  weigh(request: Request): number;
  /** `app` and `all` bound what may wait, so an app that floods fills its own share only. */
  maxWeight: { commit: number; app: number; all: number };
  /** What a request past those bounds is told. */
  whenFull: string;
}

export interface Attempt {
  lockSeconds?: number;
}

/** A shared commit waits only briefly for a lock, which may concern one of its apps alone. */
const SHARED: Attempt = { lockSeconds: 1 };
const APART: Attempt = {};

interface Waiting<Request, Result> {
  request: Request;
  weight: number;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Commits the requests together, and returns a result for each. */
type Store<Request, Result> = (requests: Request[], attempt: Attempt) => Promise<Result[]>;

/** Lets the requests that are waiting share a commit. */
export class GroupCommit<Request extends OfApp, Result> {
  private readonly partitions = new Map<string | number | null, PartitionQueue<Request, Result>>();
  private readonly weights = new Map<number, number>();
  private weight = 0;

  constructor(
    private readonly grouping: Grouping<Request>,
    private readonly store: Store<Request, Result>,
  ) {}

  /** Resolves after the commit. */
  submit(request: Request): Promise<Result> {
    const { grouping } = this;
    const { maxWeight } = grouping;
    if ((this.weights.get(request.appId) ?? 0) > maxWeight.app || this.weight > maxWeight.all)
      throw new Refusal('unavailable', grouping.whenFull, { retryAfter: 2 });
    const [weight, partition] = [grouping.weigh(request), grouping.partitionOf(request)];
    this.addWeight(request.appId, weight);
    const queue =
      this.partitions.get(partition) ??
      new PartitionQueue(grouping, this.store, (each) => this.addWeight(each.request.appId, -each.weight));
    this.partitions.set(partition, queue);
    return new Promise((resolve, reject) => queue.add({ request, weight, resolve, reject }));
  }

  private addWeight(appId: number, weight: number): void {
    const total = (this.weights.get(appId) ?? 0) + weight;
    if (total > 0) this.weights.set(appId, total);
    else this.weights.delete(appId);
    this.weight += weight;
  }
}

class PartitionQueue<Request extends OfApp, Result> {
  private readonly byApp = new Map<number, Waiting<Request, Result>[]>();
  private waiting = 0;
  private commits = 0;
  /** Requests in the shared commits under way. */
  private committing = 0;
  /** How many commits each app has under way by itself. Until they end, it joins no group. */
  private readonly apart = new Map<number, number>();

  constructor(
    private readonly grouping: Grouping<Request>,
    private readonly store: Store<Request, Result>,
    private readonly onAnswer: (waiting: Waiting<Request, Result>) => void,
  ) {}

  add(waiting: Waiting<Request, Result>): void {
    const requests = this.byApp.get(waiting.request.appId);
    if (requests) requests.push(waiting);
    else this.byApp.set(waiting.request.appId, [waiting]);
    this.waiting++;
    this.startIfWorthIt();
  }

  private startIfWorthIt(): void {
    if (this.commits < this.grouping.commitsAPartition && this.isWorthACommit()) void this.drain();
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
  private takeGroup(): Waiting<Request, Result>[] {
    const group: Waiting<Request, Result>[] = [];
    let weight = 0;
    // An app that has more goes to the back, where this loop meets it again.
    for (const [appId, requests] of this.byApp) {
      if (weight >= this.grouping.maxWeight.commit) break;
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

  private async commit(group: Waiting<Request, Result>[], attempt: Attempt): Promise<void> {
    const results = await this.store(
      group.map(({ request }) => request),
      attempt,
    );
    group.forEach((waiting, index) => {
      this.onAnswer(waiting);
      waiting.resolve(required(results[index], 'a result'));
    });
  }

  /** Unless the whole database is at fault, one app may be, so each tries again by itself. */
  private recover(group: Waiting<Request, Result>[], error: unknown): void {
    const fault = faultOf(error);
    if (fault && fault !== 'locked') return this.fail(group, [...this.byApp.keys()], error);
    for (const [appId, own] of groupBy(group, ({ request }) => request.appId))
      void this.commitApart(appId, own);
  }

  private async commitApart(appId: number, own: Waiting<Request, Result>[]): Promise<void> {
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
  private fail(group: Waiting<Request, Result>[], appIds: number[], error: unknown): void {
    const behind = appIds.flatMap((appId) => this.byApp.get(appId) ?? []);
    for (const appId of appIds) this.byApp.delete(appId);
    this.waiting -= behind.length;
    for (const waiting of [...group, ...behind]) {
      this.onAnswer(waiting);
      waiting.reject(error);
    }
  }
}
