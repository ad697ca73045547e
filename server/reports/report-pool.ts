import type { Piscina } from 'piscina';
import type { App } from '../apps/app';
import { threadPool } from '../runtime/thread-pool';
import { type Outcome, valueOf } from '../runtime/threads';
import { Zone } from '../time/zone';
import type { Report } from './report';
import { readReportQuery, type ReportQuery } from './report-query';
import type { ReportTask } from './run-report';

const THREADS = 3;

export function queryFor(app: App, params: URLSearchParams): ReportQuery {
  return readReportQuery(params, Zone.named(app.timezone).today());
}

/** The one way to get a report. They run on other threads, so ingest never waits for one. */
export class ReportPool {
  private readonly threads: Piscina<ReportTask, Outcome<Report>>;

  constructor(databaseUrl: string) {
    this.threads = threadPool('report-thread', THREADS, databaseUrl);
  }

  async run(app: App, query: ReportQuery): Promise<Report> {
    return valueOf(
      await this.threads.run({ appId: app.id, requireSignatures: app.requireSignatures, query }),
    );
  }

  stop(): Promise<void> {
    return this.threads.destroy();
  }
}
