import { setTimeout as sleep } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import type { Query } from '@/db/connect';
import { complain } from '../runtime/chore';
import { threadPool } from '../runtime/thread-pool';
import { type Outcome, valueOf } from '../runtime/threads';
import { HOUR } from '../time/days';
import type { Progress } from './fold';
import type { FoldTask } from './fold-thread';
import { LAYOUT } from './streams';

/** With two, an app with a long backlog never holds up the others. */
const THREADS = 2;
/** An app rests between rounds, the longer the busier it is. That makes rounds larger and so cheaper. */
const restAfter = (roundMs: number): number => Math.min(50 + 6 * roundMs, 600);
const POLL_MS = 500;
const TIDY_EVERY_MS = 15_000;
const QUIET_SECONDS = 15;

/** Decides when each app is folded. The work itself runs on other threads, so ingest never waits for it. */
export class Folder {
  private readonly threads: Piscina<FoldTask, Outcome<Progress>>;
  private readonly loops = new Map<number, Promise<void>>();
  private readonly due = new Set<number>();
  private readonly untidy = new Set<number>();
  private timers: NodeJS.Timeout[] = [];

  constructor(
    private readonly sql: Query,
    databaseUrl: string,
  ) {
    this.threads = threadPool('fold-thread', THREADS, databaseUrl);
  }

  /** From now on, folds whatever any server queues. */
  start(): void {
    this.timers = [
      this.every(POLL_MS, () => this.findWork()),
      this.every(TIDY_EVERY_MS, () => this.findUntidy()),
      this.every(HOUR, () => this.visitAll()),
    ];
    this.visitAll().catch(complain('Folding'));
  }

  /** Says that an app has work. Polling would find it too, only later. */
  wake(appId: number): void {
    this.due.add(appId);
    this.attend(appId);
  }

  /** Folds and merges until the app has nothing left. Works whether or not this folder was started. */
  async settle(appId: number): Promise<void> {
    await this.finish({ job: 'fold', appId });
    await this.finish({ job: 'tidy', appId, quietSeconds: 0 });
  }

  /** Repeats a task until it is done. */
  async finish(task: FoldTask): Promise<void> {
    for (let progress; (progress = await this.run(task)) !== 'done';)
      if (progress === 'busy') await sleep(50);
  }

  /** Lets the rounds under way finish. What is still queued stays in the database. */
  async stop(): Promise<void> {
    for (const timer of this.timers.splice(0)) clearInterval(timer);
    await Promise.all(this.loops.values());
    await this.threads.destroy();
  }

  private get running(): boolean {
    return this.timers.length > 0;
  }

  private attend(appId: number): void {
    if (!this.running || this.loops.has(appId)) return;
    this.loops.set(
      appId,
      this.loop(appId).finally(() => this.loops.delete(appId)),
    );
  }

  private async loop(appId: number): Promise<void> {
    while (this.running && (this.due.has(appId) || this.untidy.has(appId))) {
      for (const [wanted, task] of [
        [this.due, { job: 'fold', appId }],
        [this.untidy, { job: 'tidy', appId, quietSeconds: QUIET_SECONDS }],
      ] as const) {
        if (!wanted.delete(appId)) continue;
        // A failed round is rolled back, and polling finds its work again.
        const started = performance.now();
        const progress = await this.run(task).catch(complain('Folding'));
        if (progress === 'more') wanted.add(appId);
        else await sleep(restAfter(performance.now() - started));
        if (progress === 'more' && task.job === 'fold') break;
      }
    }
  }

  private async run(task: FoldTask): Promise<Progress> {
    return valueOf(await this.threads.run(task));
  }

  private async findWork(): Promise<void> {
    const rows = await this.sql<{ appId: number }[]>`
      select distinct app_id as "appId" from fold_queue
      union
      select app_id from fold_states left join apps on apps.id = app_id
      where apps.id is null or rebuild is not null or sweep is not null or layout < ${LAYOUT} or apps.timezone <> fold_states.timezone`;
    for (const { appId } of rows) this.wake(appId);
  }

  private async findUntidy(): Promise<void> {
    const rows = await this.sql<
      { appId: number }[]
    >`select app_id as "appId" from fold_states where folded_at is not null`;
    for (const { appId } of rows) {
      this.untidy.add(appId);
      this.attend(appId);
    }
  }

  /** Retention falls due also in an app that sends nothing. One at a time, so that folding keeps a thread. */
  private async visitAll(): Promise<void> {
    for (const { id } of await this.sql<{ id: number }[]>`select id from apps`) {
      this.wake(id);
      await Promise.race([this.loops.get(id), sleep(restAfter(0))]);
      if (!this.running) return;
    }
  }

  private every(interval: number, look: () => Promise<void>): NodeJS.Timeout {
    let looking = false;
    return setInterval(() => {
      if (looking) return;
      looking = true;
      void look()
        .catch(complain('Folding'))
        .finally(() => (looking = false));
    }, interval);
  }
}
