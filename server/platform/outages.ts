import type { Fragment } from 'postgres';
import {
  answers,
  isCitusLoaded,
  listWorkers,
  placeApps,
  recoverCommits,
  type Worker,
} from '@/db/citus/workers';
import { connect, type Query } from '@/db/connect';
import { log } from './log';
import { type PeriodicTask, logFailure, runPeriodically } from './periodic-task';
import { Refusal } from './refusal';

const TASK = 'Watching the workers';
const PAUSE_MS = 1000;
const ANSWER_SECONDS = 3;
const PROBES_AT_ONCE = 4;

const workerAway = (): Refusal =>
  new Refusal('unavailable', "The database that holds this app's events is away. Try again shortly.", {
    retryAfter: 5,
  });

/**
 * Knows the apps whose Citus worker is down. They are refused at once, since their requests would otherwise wait on
 * the connections that all apps share. On plain Postgres there never are any.
 */
export class Outages {
  private down: Worker[] = [];
  private away = new Set<number>();
  private spared: number[] = [];

  get workersDown(): number {
    return this.down.length;
  }

  isAway(appId: number): boolean {
    return this.away.has(appId);
  }

  refuseIfAway(appId: number): void {
    if (this.isAway(appId)) throw workerAway();
  }

  /** A condition for statements that look across apps, which keeps them off the workers that are down. */
  reachable(sql: Query): Fragment {
    if (this.workersDown === 0) return sql`true`;
    // Given an empty list, Citus would ask every shard.
    return this.spared.length > 0 ? sql`app_id = any(${this.spared}::int[])` : sql`false`;
  }

  /** It has connections of its own, because a worker that hangs fills the shared ones first. */
  async watch(shared: Query, databaseUrl: string): Promise<PeriodicTask | undefined> {
    if (!(await isCitusLoaded(shared))) return undefined;
    const { sql } = connect(databaseUrl, PROBES_AT_ONCE, ANSWER_SECONDS);
    await this.look(sql).catch(logFailure(TASK));
    const looking = runPeriodically(TASK, PAUSE_MS, () => this.look(sql));
    return { stop: () => looking.stop().then(() => sql.end({ timeout: 1 })) };
  }

  private async look(sql: Query): Promise<void> {
    const workers = await listWorkers(sql);
    const answered = await Promise.all(workers.map((worker) => answers(sql, worker)));
    const down = workers.filter((_, index) => !answered[index]);
    const isBack = this.down.some(({ group }) => !down.some((worker) => worker.group === group));
    // Before its apps are let in, or their reports would lack acknowledged events.
    if (isBack) await recoverCommits(sql).catch(logFailure('Recovering commits'));
    // An app that is deleted meanwhile stays away, since its data is yet to be purged there.
    const apps = down.length > 0 ? await placeApps(sql, [...this.away], down) : [];
    this.away = new Set(apps.flatMap(({ id, isOn }) => (isOn ? id : [])));
    this.spared = apps.flatMap(({ id, isOn }) => (isOn ? [] : id));
    if (isBack || down.length > this.down.length)
      log.warn({ down: down.map(({ host, port }) => `${host}:${port}`) }, `Workers down: ${down.length}`);
    this.down = down;
  }
}
