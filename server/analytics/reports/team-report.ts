// Adds up the measures of several apps. Rates and medians are worked out afterwards, from the sums.
import type { Query } from '@/db/connect';
import { formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';
import type { Label } from '../rollups/cells';
import type { Measure } from './metrics';
import type { RangeReport, Report } from './report';
import type { ReportQuery } from './report-query';
import {
  appliesTo,
  type FoldStatus,
  type MeasuredRange,
  measureRange,
  measuresOf,
  readFoldStatus,
} from './run-report';
import { type Measured, shapePage } from './shape';
import { checkRowCount, type Histogram, mediansOf } from './tally';
import type { TeamTask } from './team-query';
import { Timeline } from './timeline';

/** Its zone is null unless all its apps have the same. */
export type TeamReport = Report<string | null>;

interface Part extends MeasuredRange, FoldStatus {
  appId: number;
}

/** `sql` must see one snapshot, as for one app. */
export async function runTeamReport(sql: Query, task: TeamTask): Promise<TeamReport> {
  const reportOn = async (
    rangeOf: (query: ReportQuery) => Range | undefined,
  ): Promise<RangeReport<string | null>> => {
    const parts: Part[] = [];
    for (const app of task.apps) {
      const status = await readFoldStatus(sql, app.appId);
      // It has been deleted since it was listed.
      if (!status) continue;
      const query = { ...app.query, ...rangeOf(app.query) };
      parts.push({
        appId: app.appId,
        ...status,
        ...(await measureRange(sql, status.state, { ...app, query })),
      });
    }
    return combine({ ...task, query: { ...task.query, ...rangeOf(task.query) } }, parts);
  };
  const report = await reportOn(() => undefined);
  return task.query.earlier ? { ...report, comparison: await reportOn(({ earlier }) => earlier) } : report;
}

function combine({ query, by, sort }: TeamTask, parts: Part[]): RangeReport<string | null> {
  const timelines =
    parts.length > 0
      ? parts.map(({ timeline }) => timeline)
      : [new Timeline(Zone.named('UTC'), query, query.unit)];
  // A named period can be other days in another zone.
  const earliestFirst = timelines.toSorted((a, b) => a.range.from - b.range.from);
  const labels = query.unit
    ? [...new Set(earliestFirst.flatMap(({ buckets }) => buckets.map(({ label }) => label)))]
    : [''];
  const buckets = new Map(labels.map((label, index) => [label, index]));

  const own = by.includes('app') ? ['app'] : [];
  const shared = new Groups();
  const measured = new Map(
    measuresOf(query.metrics).map((measure): [Measure, Measured] => {
      const splits = query.splits.filter((split) => appliesTo(measure, split));
      const grouper = splits.length === query.splits.length ? shared : new Groups();
      const [rows, histograms] = [new Map<number, number>(), new Map<number, Histogram>()];
      let total = 0;
      for (const { appId, timeline, measured } of parts) {
        const part = measured.get(measure);
        const rowOf = (row: number): number => {
          const { length } = timeline.buckets;
          const labels = [
            ...own.map(() => String(appId)),
            ...(part?.grouper.labelsOf(Math.floor(row / length)) ?? []),
          ];
          return (
            grouper.numberOf(labels) * buckets.size +
            (buckets.get(timeline.buckets[row % length]?.label ?? '') ?? 0)
          );
        };
        total += part?.total ?? 0;
        for (const [row, value] of part?.rows ?? []) increase(rows, rowOf(row), value);
        for (const [row, histogram] of part?.histograms ?? []) {
          const sum = histograms.get(rowOf(row)) ?? new Map<number, number>();
          histograms.set(rowOf(row), sum);
          for (const [seconds, count] of histogram) increase(sum, seconds, count);
        }
        checkRowCount(rows.size);
      }
      const tally = measure.take === 'median' ? mediansOf(histograms) : { rows, total };
      const unknown = unknownIn(parts, measure, labels, own.length > 0);
      return [measure, { ...tally, ...unknown, grouper, splits: [...own, ...splits] }];
    }),
  );

  const { paging, ...page } = shapePage(
    { ...query, by, sort, splits: [...own, ...query.splits] },
    labels,
    measured,
  );
  const [zone = null, otherZone] = new Set(parts.map(({ state }) => state.timezone));
  return {
    ...page,
    meta: {
      from: formatDay(Math.min(...timelines.map(({ range }) => range.from))),
      to: formatDay(Math.max(...timelines.map(({ range }) => range.to))),
      timezone: otherZone === undefined ? zone : null,
      pendingEvents: parts.reduce((sum, { pendingEvents }) => sum + pendingEvents, 0),
      rebuilding: parts.some(({ rebuilding }) => rebuilding),
      source: parts.some(({ source }) => source === 'raw') ? 'raw' : 'rollups',
      ...paging,
    },
  };
}

/** A sum is unknown if one of its parts is. */
function unknownIn(parts: Part[], measure: Measure, buckets: string[], byApp: boolean): Partial<Measured> {
  const gaps = parts.flatMap(({ appId, timeline, measured }) => {
    const isUnknown = measured.get(measure)?.isUnknown;
    const unknown = timeline.buckets.filter((_, bucket) => isUnknown?.(bucket, []));
    const labels = new Set(unknown.map(({ label }) => (timeline.unit ? label : '')));
    return isUnknown ? { app: String(appId), labels } : [];
  });
  if (gaps.length === 0) return {};
  return {
    total: null,
    isUnknown: (bucket, [first]) =>
      gaps.some(({ app, labels }) => (!byApp || app === first) && labels.has(buckets[bucket] ?? '')),
  };
}

function increase(sums: Map<number, number>, key: number, by: number): void {
  sums.set(key, (sums.get(key) ?? 0) + by);
}

/** Numbers each combination of labels, whichever app it comes from. */
class Groups {
  private readonly numbers = new Map<string, number>();
  private readonly labels: Label[][] = [];

  get size(): number {
    return this.labels.length;
  }

  numberOf(labels: Label[]): number {
    const key = JSON.stringify(labels);
    const number = this.numbers.get(key) ?? this.labels.push(labels) - 1;
    this.numbers.set(key, number);
    return number;
  }

  labelsOf(group: number): Label[] {
    return this.labels[group] ?? [];
  }
}
