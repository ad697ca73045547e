import { MessageChannel } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { errorCode, type Query } from '@/db/connect';
import type { App } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import type { Outages } from '@/server/platform/outages';
import { invalid, Refusal } from '@/server/platform/refusal';
import { threadPool } from '@/server/platform/thread-pool';
import { type Outcome, valueOf } from '@/server/platform/thread-worker';
import { Zone } from '@/server/platform/time/zone';
import {
  type ExperimentRecord,
  type InsightName,
  type InsightQuery,
  queryOfExperiment,
  readInsightQuery,
} from './insights/insight-query';
import type { Task, TimedTask } from './report-thread';
import type { Report, ReportRunner } from './reports/report';
import type { ReportQuery } from './reports/report-query';
import type { TeamTask } from './reports/team-query';
import type { TeamReport } from './reports/team-report';
import type { FoldWatcher } from './rollups/scheduler';
import type { Insight } from './run-insight';

const THREADS = 3;
/** Room for a few dashboards that load at once. */
const MAX_WAITING_A_TEAM = 100;
const ADVICE = 'Shorten the range, split by less, or filter.';

/** The one way to get a report. They take turns by team on other threads, so ingest never waits for one. */
export class ReportPool implements ReportRunner {
  private readonly threads: Piscina<TimedTask, Outcome<unknown>>;
  private readonly queue: FairQueue;

  constructor(
    private readonly sql: Query,
    private readonly outages: Outages,
    private readonly folds: FoldWatcher,
    databaseUrl: string,
    private readonly seconds: number,
  ) {
    this.threads = threadPool('report-thread', THREADS, databaseUrl);
    this.queue = new FairQueue({
      running: THREADS,
      shared: THREADS - 1,
      runningEach: THREADS - 1,
      waitingEach: MAX_WAITING_A_TEAM,
      waitSeconds: seconds,
      whenOverLimit: "Too many of this team's reports are waiting. Ask again shortly, and fewer at once.",
    });
  }

  async run(app: App, query: ReportQuery): Promise<Report> {
    await this.folds.watch(app.id);
    return this.runUnwatched(app, query);
  }

  runUnwatched(app: App, query: ReportQuery): Promise<Report> {
    const task = { appId: app.id, requireSignatures: app.requireSignatures, query };
    return this.queue.run(app.teamId, () => this.runInTime(task)) as Promise<Report>;
  }

  async team(teamId: string, task: TeamTask): Promise<TeamReport> {
    await Promise.all(task.apps.map(({ appId }) => this.folds.watch(appId)));
    return this.queue.run(teamId, () => this.runInTime(task)) as Promise<TeamReport>;
  }

  /** Takes the query string of the insight's REST route. */
  async insight<Name extends InsightName>(
    app: App,
    name: Name,
    params: URLSearchParams,
  ): Promise<Insight<Name>> {
    return this.runInsight(app, name, readInsightQuery(name, params, Zone.named(app.timezone).today()));
  }

  experiment(app: App, record: ExperimentRecord, debug: boolean): Promise<Insight<'experiment'>> {
    return this.runInsight(app, 'experiment', queryOfExperiment(record, Zone.named(app.timezone), debug));
  }

  stop(): Promise<void> {
    return this.threads.destroy();
  }

  private async runInsight<Name extends InsightName>(
    app: App,
    name: Name,
    query: InsightQuery,
  ): Promise<Insight<Name>> {
    const task = { appId: app.id, requireSignatures: app.requireSignatures, insight: name, query };
    await this.folds.watch(app.id);
    return this.queue.run(app.teamId, () => this.runInTime(task)) as Promise<Insight<Name>>;
  }

  private refuseIfAway(task: Task): void {
    for (const { appId } of 'apps' in task ? task.apps : [task]) this.outages.refuseIfAway(appId);
  }

  /** Aborting ends the thread, which is the only way to stop a report that is busy counting. */
  private async runInTime(task: Task): Promise<unknown> {
    this.refuseIfAway(task);
    const deadline = new AbortController();
    const { signal } = deadline;
    // The clock starts when the thread does, or each cancelled report would make the next one late.
    const { port1: watcher, port2: started } = new MessageChannel();
    let timer: NodeJS.Timeout | undefined;
    watcher.once('message', () => (timer = setTimeout(() => deadline.abort(), this.seconds * 1000)));
    try {
      const timed = { ...task, seconds: this.seconds, started };
      return valueOf(await this.threads.run(timed, { signal, transferList: [started] }));
    } catch (error) {
      if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY')
        throw invalid('by', `This report has too many groups to hold in memory. ${ADVICE}`);
      if (!signal.aborted) throw error;
      // If the database hangs, this fails too, and the report is not to blame.
      await this.sql`select 1`;
      this.refuseIfAway(task);
      throw new Refusal('too_slow', `This report was cancelled after ${this.seconds} seconds. ${ADVICE}`);
    } finally {
      watcher.removeAllListeners('message').close();
      clearTimeout(timer);
    }
  }
}
