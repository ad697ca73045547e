import type { App } from '@/server/model/app';
import type { Label } from '../rollups/cells';
import type { MetricName } from './metrics';
import type { ReportQuery } from './report-query';

export interface ReportRunner {
  run(app: App, query: ReportQuery): Promise<Report>;
  /** For background work, which is no reason to fold the app sooner. */
  runUnwatched(app: App, query: ReportQuery): Promise<Report>;
}

/** The time bucket and labels that were asked for, then the metrics. */
export type Row = Record<string, Label | number>;

export type Totals = Partial<Record<MetricName, number | null>>;

export interface Report<ZoneName = string> extends RangeReport<ZoneName> {
  /** With `compare`: the same report on the earlier range. */
  comparison?: RangeReport<ZoneName>;
}

export interface RangeReport<ZoneName = string> {
  rows: Row[];
  totals: Totals;
  meta: {
    from: string;
    to: string;
    timezone: ZoneName;
    /** Zero only if the report reflects every event acknowledged before it was asked for. */
    pendingEvents: number;
    /** The rollups are being made anew. Until then the report shows them as they were. */
    rebuilding: boolean;
    source: 'rollups' | 'raw';
    totalRows: number;
    hasMore: boolean;
    /** Pass it as `offset` for the next page. */
    nextOffset: number | null;
  };
}
