import { setTimeout as sleep } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { Outages } from '@/server/platform/outages';
import { logFailure, type PeriodicTask, runPeriodically } from '@/server/platform/periodic-task';
import { threadPool } from '@/server/platform/thread-pool';
import { type Outcome, valueOf } from '@/server/platform/thread-worker';
import { HOUR } from '@/server/platform/time/days';
import type { Progress } from './fold';
import type { FoldTask } from './fold-thread';
import { LAYOUT } from './streams';

/** With two, an app with a long backlog never holds up the others. */
const THREADS = 2;
/** An app rests between rounds, the longer the busier it is. That makes rounds larger and so cheaper. */
const pauseAfter = (roundMs: number): number => Math.min(50 + 6 * roundMs, 600);
const POLL_MS = 500;
const COMPACT_EVERY_MS = 15_000;
const QUIET_SECONDS = 15;

export interface FoldTrigger {
  /** Says that an app has work. Polling would find it too, only later. */
  wake(appId: number): void;
}

/** Decides when each app is folded. The work itself runs on other threads, so ingest never waits for it. */
export class FoldScheduler implements FoldTrigger {
  private readonly threads: Piscina<FoldTask, Outcome<Progress>>;
  private readonly loops = new Map<number, Promise<void>>();
  private readonly due = new Set<number>();
  private readonly uncompacted = new Set<number>();
  private tasks: PeriodicTask[] = [];
  private running = false;

  constructor(
    private readonly sql: Query,
    private readonly outages: Outages,
    databaseUrl: string,
  ) {
    this.threads = threadPool('fold-thread', THREADS, databaseUrl);
  }

  /** From now on, folds whatever any server queues. */
  start(): void {
    this.running = true;
    this.tasks = [
      runPeriodically('Looking for events to fold', POLL_MS, () => this.findWork()),
      runPeriodically('Looking for changed apps', POLL_MS, () => this.queueChanges()),
      runPeriodically('Looking for segments to merge', COMPACT_EVERY_MS, () => this.findUncompacted()),
      runPeriodically('Checking retention', HOUR, () => this.wakeAll()),
    ];
  }

  wake(appId: number): void {
    this.due.add(appId);
    this.startLoop(appId);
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
    await Promise.all(this.loops.values());
    await this.threads.destroy();
  }

  private startLoop(appId: number): void {
    if (!this.running || this.loops.has(appId)) return;
    this.loops.set(
      appId,
      this.loop(appId).finally(() => this.loops.delete(appId)),
    );
  }

  private async loop(appId: number): Promise<void> {
    while (this.running && (this.due.has(appId) || this.uncompacted.has(appId))) {
      for (const [wanted, task] of [
        [this.due, { job: 'fold', appId }],
        [this.uncompacted, { job: 'compact', appId, quietSeconds: QUIET_SECONDS }],
      ] as const) {
        if (!wanted.delete(appId)) continue;
        const started = performance.now();
        const progress = await this.run(task).catch(logFailure('Folding'));
        // A failed round is rolled back, and a busy one may have begun before the work came.
        if (progress !== 'done') wanted.add(appId);
        if (progress !== 'more') await sleep(progress ? pauseAfter(performance.now() - started) : POLL_MS);
        if (progress === 'more' && task.job === 'fold') break;
      }
    }
  }

  private async run(task: FoldTask): Promise<Progress> {
    this.outages.refuseIfAway(task.appId);
    return valueOf(await this.threads.run(task));
  }

  private async findWork(): Promise<void> {
    const { sql } = this;
    const unfinished = sql`rebuild is not null or sweep is not null or layout < ${LAYOUT}`;
    for (const appId of await this.appsIn('fold_queue')) this.wake(appId);
    for (const appId of await this.appsIn('fold_states', unfinished)) this.wake(appId);
  }

  /** Moves each change of an app into its queue. On Citus that is on another node, which may be down just then. */
  private async queueChanges(): Promise<void> {
    const { sql, outages } = this;
    for (const { id, app } of await sql<{ id: string; app: number }[]>`select id, app from app_changes`) {
      if (outages.isAway(app)) continue;
      await sql`insert into fold_queue (app_id, size) values (${app}, 0)`;
      await sql`delete from app_changes where id = ${id}`;
      this.wake(app);
    }
  }

  private async findUncompacted(): Promise<void> {
    for (const appId of await this.appsIn('fold_states', this.sql`folded_at is not null`)) {
      this.uncompacted.add(appId);
      this.startLoop(appId);
    }
  }

  /** Retention falls due also in an app that sends nothing. One at a time, so that folding keeps a thread. */
  private async wakeAll(): Promise<void> {
    for (const appId of await this.appsIn('fold_states')) {
      this.wake(appId);
      await Promise.race([this.loops.get(appId), sleep(pauseAfter(0))]);
      if (!this.running) return;
    }
  }

  private async appsIn(table: string, condition: Fragment = this.sql`true`): Promise<number[]> {
    const { sql, outages } = this;
    const rows = await sql<{ appId: number }[]>`
      select distinct app_id as "appId" from ${sql(table)} where (${condition}) and ${outages.reachable(sql)}`;
    return rows.map(({ appId }) => appId);
  }
}
