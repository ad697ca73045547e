import { setTimeout as sleep } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import type { Query } from '@/db/connect';
import { type Outages, workerAway } from '@/server/platform/outages';
import { logFailure, type PeriodicTask, runPeriodically } from '@/server/platform/periodic-task';
import { threadPool } from '@/server/platform/thread-pool';
import { type Outcome, valueOf } from '@/server/platform/thread-worker';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import { WorkFinder } from './find-work';
import type { Progress } from './fold';
import type { FoldTask } from './fold-thread';
import { WatchList } from './watch-list';

/** An app pauses between rounds, the longer the busier it is. That makes rounds larger and so cheaper. */
const pauseAfter = (roundMs: number): number => Math.min(50 + 6 * roundMs, 600);
const POLL_MS = 500;
const SLOW_POLL_MS = 2000;
const QUIET_SECONDS = 15;

export interface FoldTrigger {
  /** Says that an app has work that should not wait. Polling would find it too, only later. */
  wake(appId: number): void;
}

export interface FoldWatcher {
  /** Has the app folded at once for a while. Resolves when its backlog is gone, or after a short wait. */
  watch(appId: number): Promise<void>;
}

interface Thread {
  /** In the order that it prefers them. */
  queues: Set<number>[];
  round?: Promise<void>;
}

/**
 * Decides when each app is folded: at once while someone looks at it, and otherwise within 30 seconds. The work itself
 * runs on other threads, so ingest never waits for it.
 */
export class FoldScheduler implements FoldTrigger, FoldWatcher {
  private readonly urgent = new Set<number>();
  private readonly deferred = new Set<number>();
  private readonly uncompacted = new Set<number>();
  /** Each prefers another queue, so that neither a long backlog nor a thousand small ones holds up the rest. */
  private readonly threads: Thread[] = [
    { queues: [this.urgent, this.deferred, this.uncompacted] },
    { queues: [this.deferred, this.urgent, this.uncompacted] },
  ];
  /** Apps that are in a round, or in the pause after one. */
  private readonly occupied = new Set<number>();
  private readonly pool: Piscina<FoldTask, Outcome<Progress>>;
  private readonly finder: WorkFinder;
  private readonly watched: WatchList;
  private tasks: PeriodicTask[] = [];
  private running = false;

  constructor(
    sql: Query,
    private readonly outages: Outages,
    databaseUrl: string,
  ) {
    this.pool = threadPool('fold-thread', this.threads.length, databaseUrl);
    this.finder = new WorkFinder(sql, outages);
    this.watched = new WatchList(sql, (appId) => this.wake(appId));
  }

  /** From now on, folds whatever any server queues. */
  start(): void {
    if (this.running) return;
    const { finder, urgent, deferred, uncompacted } = this;
    const poll = (
      name: string,
      pauseMs: number,
      queue: Set<number>,
      find: () => Promise<number[]>,
    ): PeriodicTask =>
      runPeriodically(`Looking for ${name}`, pauseMs, async () => this.enqueue(queue, await find()));
    this.running = true;
    this.tasks = [
      poll('watched apps', POLL_MS, urgent, async () => finder.withQueue(await this.watched.refresh())),
      poll('changed apps', SLOW_POLL_MS, urgent, () => finder.queueChanges()),
      poll('unfinished rebuilds', SLOW_POLL_MS, urgent, () => finder.unfinished()),
      runPeriodically('Looking for events to fold', SLOW_POLL_MS, async () => {
        for (const { appId, isUrgent } of await finder.due())
          this.enqueue(isUrgent ? urgent : deferred, [appId]);
      }),
      poll('idle apps to compact', QUIET_SECONDS * 1000, uncompacted, () =>
        finder.uncompacted({ idleOnly: true }),
      ),
      poll('busy apps to compact', 10 * MINUTE, uncompacted, () => finder.uncompacted({ idleOnly: false })),
      // Retention falls due also in an app that sends nothing.
      poll('days to close', HOUR, deferred, () => finder.all()),
    ];
  }

  wake(appId: number): void {
    this.enqueue(this.urgent, [appId]);
  }

  /** Says that events of this app were just committed. */
  noteEvents(appId: number): void {
    if (this.watched.has(appId)) this.wake(appId);
  }

  watch(appId: number): Promise<void> {
    return this.outages.isAway(appId) ? Promise.resolve() : this.watched.add(appId);
  }

  /** Folds and merges until the app has nothing left. Works whether or not this scheduler was started. */
  async drain(appId: number): Promise<void> {
    await this.runToEnd({ job: 'fold', appId });
    await this.runToEnd({ job: 'compact', appId, quietSeconds: 0 });
  }

  /** Repeats a task until it is done. */
  async runToEnd(task: FoldTask): Promise<void> {
    for (let progress; (progress = await this.run(task)) !== 'done';)
      if (progress === 'busy') await sleep(50);
  }

  /** Lets the rounds under way finish. What is still queued stays in the database. */
  async stop(): Promise<void> {
    this.running = false;
    await Promise.all(this.tasks.map((task) => task.stop()));
    for (const { round } of this.threads) await round;
    await this.pool.destroy();
  }

  private enqueue(queue: Set<number>, appIds: number[]): void {
    if (!this.running) return;
    for (const appId of appIds) queue.add(appId);
    this.dispatch();
  }

  private dispatch(): void {
    for (const thread of this.threads) {
      const next = this.running && !thread.round && this.nextIn(thread.queues);
      if (!next) continue;
      thread.round = this.runRound(next.queue, next.appId).finally(() => {
        thread.round = undefined;
        this.dispatch();
      });
    }
  }

  private nextIn(queues: Set<number>[]): { queue: Set<number>; appId: number } | undefined {
    for (const queue of queues)
      for (const appId of queue) if (!this.occupied.has(appId)) return { queue, appId };
    return undefined;
  }

  private async runRound(queue: Set<number>, appId: number): Promise<void> {
    const compacts = queue === this.uncompacted;
    for (const served of compacts ? [queue] : [this.urgent, this.deferred]) served.delete(appId);
    this.occupied.add(appId);
    const started = performance.now();
    const progress = await this.run(
      compacts ? { job: 'compact', appId, quietSeconds: QUIET_SECONDS } : { job: 'fold', appId },
    ).catch(logFailure('Folding'));
    // Another server's round may have begun before the work came. A failed round leaves its work for the next poll.
    if (progress === 'more' || (progress === 'busy' && queue === this.urgent)) queue.add(appId);
    if (progress === 'more') return void this.occupied.delete(appId);
    const pause = progress ? pauseAfter(performance.now() - started) : POLL_MS;
    void sleep(pause, undefined, { ref: false }).then(() => {
      this.occupied.delete(appId);
      this.dispatch();
    });
  }

  private async run(task: FoldTask): Promise<Progress> {
    this.outages.refuseIfAway(task.appId);
    // A round that waits on a silent Citus worker would hold its thread for minutes, so it is given up.
    const abandon = new AbortController();
    const timer = setInterval(() => this.outages.isAway(task.appId) && abandon.abort(), POLL_MS);
    try {
      return valueOf(await this.pool.run(task, { signal: abandon.signal }));
    } catch (error) {
      throw abandon.signal.aborted ? workerAway() : error;
    } finally {
      clearInterval(timer);
    }
  }
}
