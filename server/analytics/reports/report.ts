import type { App } from '@/server/model/app';
import type { Label } from '@/server/model/labels/filter';
import type { MetricName } from './metrics';
import type { ReportQuery } from './report-query';
import type { RevenueMeta } from './revenue';

export interface ReportRunner {
  run(app: App, query: ReportQuery): Promise<Report>;
  /** For background work. It waits for the app's backlog, and is no reason to keep its reports current. */
  runUnwatched(app: App, query: ReportQuery): Promise<Report>;
}

/** The time bucket and labels that were asked for, then the metrics. */
export type Row = Record<string, Label | number>;

export type Totals = Partial<Record<MetricName, number | null>>;

export interface Report<ZoneName = string> extends RangeReport<ZoneName> {
  /** With `compare`: the same report on the earlier range. */
  comparison?: RangeReport<ZoneName>;
}

/** Its zone is null unless all its apps have the same. */
export type TeamReport = Report<string | null>;

export interface RangeReport<ZoneName = string> {
  rows: Row[];
  totals: Totals;
  /** With a metric of revenue, it also says in which currency that is and what it leaves out. */
  meta: Partial<RevenueMeta> & {
    from: string;
    to: string;
    timezone: ZoneName;
    /** Zero only if the report reflects every event acknowledged before it was asked for. */
    pendingEvents: number;
    /** Installs and activities are being derived anew, or an earlier release's data is being converted. */
    rebuilding: boolean;
    source: 'rollups' | 'raw';
    totalRows: number;
    hasMore: boolean;
    /** Pass it as `offset` for the next page. */
    nextOffset: number | null;
  };
}
