import type { App } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import type { Outages } from '@/server/platform/outages';
import { Zone } from '@/server/platform/time/zone';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Storage } from '@/server/storage/storage';
import {
  type ExperimentRecord,
  type InsightName,
  type InsightQuery,
  queryOfExperiment,
  readInsightQuery,
} from './insights/insight-query';
import { type KnownNames, readKnownNames } from './reports/known-names';
import type { Report, ReportRunner, TeamReport } from './reports/report';
import type { ReportQuery } from './reports/report-query';
import { type ReportTask, runReport, runTeamReport } from './reports/run-report';
import { type Insight, runInsight } from './run-insight';

const AT_ONCE = 3;
/** Room for a few dashboards that load at once. */
const MAX_WAITING_A_TEAM = 100;

/** The one way to get a report. They take turns by team, and DuckDB runs them on threads of its own. */
export class ReportPool implements ReportRunner {
  private readonly queue: FairQueue;

  constructor(
    private readonly storage: Storage,
    private readonly outages: Outages,
    waitSeconds: number,
  ) {
    this.queue = new FairQueue({
      running: AT_ONCE,
      shared: AT_ONCE - 1,
      runningEach: AT_ONCE - 1,
      waitingEach: MAX_WAITING_A_TEAM,
      waitSeconds,
      whenOverLimit: "Too many of this team's reports are waiting. Ask again shortly, and fewer at once.",
    });
  }

  async run(app: App, query: ReportQuery): Promise<Report> {
    await this.storage.watch(app.id);
    return this.runInTurn(app, query);
  }

  async runUnwatched(app: App, query: ReportQuery): Promise<Report> {
    await this.storage.catchUp(app.id, 'derived');
    return this.runInTurn(app, query);
  }

  async team(teamId: string, task: ReportTask): Promise<TeamReport> {
    for (const { app } of task.apps) this.outages.refuseIfAway(app.id);
    await Promise.all(task.apps.map(({ app }) => this.storage.watch(app.id)));
    return this.queue.run(teamId, () => this.storage.session((session) => runTeamReport(session, task)));
  }

  /** Takes the query string of the insight's REST route. */
  async insight<Name extends InsightName>(
    app: App,
    name: Name,
    params: URLSearchParams,
  ): Promise<Insight<Name>> {
    return this.runInsight(app, name, readInsightQuery(name, params, Zone.named(app.timezone).today()));
  }

  /** `params` may choose debug devices, filter and split. */
  async experiment(
    app: App,
    record: ExperimentRecord,
    params: URLSearchParams,
  ): Promise<Insight<'experiment'> | Insight<'impact'>> {
    const query = queryOfExperiment(record, Zone.named(app.timezone), params);
    return record.kind === null
      ? this.runInsight(app, 'impact', query)
      : this.runInsight(app, 'experiment', query);
  }

  async names(app: App, debug: boolean): Promise<KnownNames> {
    await this.storage.watch(app.id);
    return this.read(app, (snapshot) => readKnownNames(snapshot, debug));
  }

  /** Any other question about an app's events, with all that it has acknowledged. */
  async readLatest<T>(app: App, work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    await this.storage.catchUp(app.id);
    return this.read(app, work);
  }

  private read<T>(app: App, work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    return this.queue.run(app.teamId, () => this.storage.read(app, work));
  }

  private runInTurn(app: App, query: ReportQuery): Promise<Report> {
    this.outages.refuseIfAway(app.id);
    return this.queue.run(app.teamId, () =>
      this.storage.session((session) => runReport(session, app, query)),
    );
  }

  private async runInsight<Name extends InsightName>(
    app: App,
    name: Name,
    query: InsightQuery,
  ): Promise<Insight<Name>> {
    await this.storage.watch(app.id);
    return this.read(app, (snapshot) => runInsight(snapshot, app, name, query));
  }
}
