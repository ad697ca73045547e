import { setTimeout as sleep } from 'node:timers/promises';
import type { Query } from '@/db/connect';
import type { Outages } from '@/server/platform/outages';
import { logFailure, type PeriodicTask, runPeriodically } from '@/server/platform/periodic-task';
import type { Progress } from '../write/lock';
import type { Goal } from '../write/round';
import { WorkFinder } from './find-work';
import { WatchList } from './watch-list';

const POLL_MS = 500;
const SLOW_POLL_MS = 2000;
/** A pause makes the next round larger, and so cheaper for each event. After a long round, enough has gathered. */
const pauseAfter = (roundMs: number): number => Math.max(Math.min(2 * roundMs, 600 - roundMs), 25);
/** Work that nobody waits for takes at most half of its lane's time. */
const REST_PER_WORK = 1;
/** A round that takes longer goes on beside its lane, so that a large rebuild holds up no other app. */
const LONG_ROUND_MS = 1500;
export const MAX_ROUNDS = 3;

interface Lane {
  /** In the order that it prefers them. */
  queues: Set<number>[];
  isBusy: boolean;
}

/** Decides when each app has a round: at once while someone looks at it, and otherwise within about 30 seconds. */
export class Scheduler {
  private readonly urgent = new Set<number>();
  private readonly deferred = new Set<number>();
  private readonly lanes: Lane[] = [
    { queues: [this.urgent], isBusy: false },
    { queues: [this.deferred, this.urgent], isBusy: false },
  ];
  /** Apps that are in a round, or in the pause after one. */
  private readonly occupied = new Set<number>();
  private readonly rounds = new Set<Promise<void>>();
  private readonly finder: WorkFinder;
  readonly watched: WatchList;
  private tasks: PeriodicTask[] = [];

  constructor(
    sql: Query,
    outages: Outages,
    private readonly runRound: (appId: number, goal: Goal) => Promise<Progress>,
  ) {
    this.finder = new WorkFinder(sql, outages);
    this.watched = new WatchList(sql, (appId) => this.wake(appId));
  }

  /** From now on, does the work that any server queues. */
  start(): void {
    if (this.tasks.length > 0) return;
    const { finder, watched, urgent, deferred } = this;
    this.tasks = [
      runPeriodically('Looking for watched apps', POLL_MS, async () => {
        for (const appId of await finder.behind(await watched.refresh())) this.wake(appId);
      }),
      runPeriodically('Looking for work in storage', SLOW_POLL_MS, async () => {
        await finder.queueChanges();
        for (const { appId, isUrgent } of await finder.due())
          this.enqueue(isUrgent ? urgent : deferred, appId);
      }),
    ];
  }

  /** Says that an app has work that should not wait. Polling would find it too, only later. */
  wake(appId: number): void {
    this.enqueue(this.urgent, appId);
  }

  /** Lets the rounds under way finish. What is still queued stays in the database. */
  async stop(): Promise<void> {
    await Promise.all(this.tasks.splice(0).map((task) => task.stop()));
    await Promise.all(this.rounds);
  }

  private enqueue(queue: Set<number>, appId: number): void {
    if (this.tasks.length === 0 || queue.has(appId)) return;
    queue.add(appId);
    this.dispatch();
  }

  private dispatch(): void {
    for (const lane of this.lanes) {
      if (lane.isBusy || this.tasks.length === 0 || this.rounds.size >= MAX_ROUNDS) continue;
      for (const queue of lane.queues) {
        const appId = [...queue].find((waiting) => !this.occupied.has(waiting));
        if (appId === undefined) continue;
        void this.useLane(lane, queue, appId);
        break;
      }
    }
  }

  private async useLane(lane: Lane, queue: Set<number>, appId: number): Promise<void> {
    lane.isBusy = true;
    const started = performance.now();
    const round = this.serve(queue, appId).finally(() => this.rounds.delete(round));
    this.rounds.add(round);
    await Promise.race([round, pause(LONG_ROUND_MS)]);
    if (queue === this.deferred) await pause(REST_PER_WORK * (performance.now() - started));
    lane.isBusy = false;
    this.dispatch();
  }

  private async serve(queue: Set<number>, appId: number): Promise<void> {
    this.urgent.delete(appId);
    this.deferred.delete(appId);
    this.occupied.add(appId);
    const started = performance.now();
    const goal = this.watched.has(appId) ? 'derived' : 'usual';
    const progress = await this.runRound(appId, goal).catch(logFailure('Writing to storage'));
    // Another server's round may have begun before the work came. A failed round leaves its work for the next poll.
    if (progress === 'more' || (progress === 'busy' && queue === this.urgent)) queue.add(appId);
    const rest = progress === 'more' ? 0 : progress ? pauseAfter(performance.now() - started) : POLL_MS;
    void pause(rest).then(() => {
      this.occupied.delete(appId);
      this.dispatch();
    });
  }
}

const pause = (milliseconds: number): Promise<void> => sleep(milliseconds, undefined, { ref: false });
