import { type App, noSuchApp } from '@/server/model/app';
import { invalid } from '@/server/platform/refusal';
import { formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';
import { LIVE_DAYS } from '@/server/storage/derive/installs';
import type { Session } from '@/server/storage/duckdb/session';
import { deriveAnew } from '@/server/storage/facts';
import { Snapshot } from '@/server/storage/snapshot';
import { requireRawEvents } from './closed-days';
import { countCells, goalsOf, type Subject } from './measure-sql';
import { isAsOfDay, metricOf } from './metrics';
import { withLabelsMeant } from './pasted-spaces';
import type { RangeReport, Report, Row, TeamReport } from './report';
import type { ReportQuery, SortKey } from './report-query';
import { passesOf, reportSql, splitColumn } from './report-sql';
import { revenueMeta, type RevenueMeta } from './revenue';
import { bucketLabel, bucketsOf } from './timeline';

/** In one answer, whatever its `limit`. */
const MAX_ROWS = 500_000;
const MAX_TEXT_LENGTH = 32_000_000;

/** A report on any number of apps. */
export interface ReportTask {
  /** Each with the range that the query means in its own zone. */
  apps: { app: App; query: ReportQuery }[];
  /** Its range stands only if there are no apps. */
  query: ReportQuery;
  /** As in the query, but they may name `app`. */
  by: string[];
  sort: SortKey<string>[];
}

export async function runReport(session: Session, app: App, query: ReportQuery): Promise<Report> {
  const report = await runTeamReport(session, {
    apps: [{ app, query }],
    query,
    by: query.by,
    sort: query.sort,
  });
  if (report.meta.timezone === null) throw noSuchApp();
  return report as Report;
}

/** Each app is read at one moment, also for a comparison. Rates and medians are worked out over all of them. */
export async function runTeamReport(session: Session, task: ReportTask): Promise<TeamReport> {
  const subjects: Subject[] = [];
  for (const { app, query } of task.apps) {
    const snapshot = await Snapshot.take(session, app);
    // It has been deleted since it was listed.
    if (!snapshot) continue;
    for (const { from } of query.earlier ? [query, query.earlier] : [query])
      checkRange(snapshot, query, from);
    if (query.source === 'raw')
      await deriveAnew(
        snapshot,
        query.metrics.map(metricOf).map(({ measure }) => (isAsOfDay(measure) ? 'install' : measure.fact)),
      );
    subjects.push({ app, snapshot, query: await withLabelsMeant(snapshot, query) });
  }
  const report = await reportOnRange(session, task, task.query, subjects);
  if (!task.query.earlier) return report;
  const earlier = subjects.map((subject) => ({
    ...subject,
    query: { ...subject.query, ...subject.query.earlier },
  }));
  return { ...report, comparison: await reportOnRange(session, task, task.query.earlier, earlier) };
}

function checkRange(snapshot: Snapshot, { source, unit, metrics }: ReportQuery, from: number): void {
  if (source !== 'raw' && unit !== 'hour') return;
  const needsEarlierDays = metrics.some((metric) => isAsOfDay(metricOf(metric).measure));
  const firstEnd = bucketsOf(snapshot.zone, { from, to: from }, unit)[0]?.lastDay ?? from;
  requireRawEvents(snapshot, needsEarlierDays ? firstEnd - LIVE_DAYS + 1 : from);
}

async function reportOnRange(
  session: Session,
  { query, by, sort }: ReportTask,
  ownRange: Range,
  subjects: Subject[],
): Promise<RangeReport<string | null>> {
  const { unit, metrics, offset } = query;
  const snapshots = subjects.map(({ snapshot }) => snapshot);
  const ranges = subjects.length > 0 ? subjects.map((subject) => subject.query) : [ownRange];
  const zone = snapshots[0]?.zone ?? Zone.named('UTC');
  const splits = by.filter((column) => column !== unit);
  const buckets = unit && splits.length === 0 ? ranges.flatMap((range) => bucketsOf(zone, range, unit)) : [];
  const shape = { ...query, splits, sort, limit: Math.min(query.limit, MAX_ROWS) };
  const cells = await countCells(session, passesOf(shape), subjects);

  let [totals, textLength]: [Row | undefined, number] = [undefined, 0];
  const rows: Row[] = [];
  for await (const lines of session.batches<Row>(
    reportSql(subjects, shape, cells, [...new Set(buckets.map(({ key }) => key))]),
  )) {
    totals ??= lines.shift();
    if (query.limit > MAX_ROWS && Number(totals?.size) - offset > MAX_ROWS)
      throw invalid('by', `This report has more than ${MAX_ROWS} rows. Split by less, or shorten the range.`);
    for (const line of lines) {
      const row: Row = {};
      for (const column of by) {
        const label =
          column === unit
            ? bucketLabel(zone, Number(line.bucket), unit)
            : line[splitColumn(splits.indexOf(column))];
        textLength += String((row[column] = label ?? null)).length;
      }
      for (const metric of metrics) row[metric] = line[metric] ?? null;
      rows.push(row);
    }
    if (textLength > MAX_TEXT_LENGTH)
      throw invalid(
        'limit',
        `The labels in this answer would pass ${MAX_TEXT_LENGTH / 1e6} million characters. Ask for fewer rows at a time, or split by less.`,
      );
  }

  const [totalRows, next] = [Number(totals?.size), offset + rows.length];
  return {
    rows,
    totals: Object.fromEntries(metrics.map((metric) => [metric, totals?.[metric]])),
    meta: {
      from: formatDay(Math.min(...ranges.map(({ from }) => from))),
      to: formatDay(Math.max(...ranges.map(({ to }) => to))),
      timezone: new Set(snapshots.map((snapshot) => snapshot.zone.name)).size === 1 ? zone.name : null,
      pendingEvents: snapshots.reduce((sum, { pendingEvents }) => sum + pendingEvents, 0),
      rebuilding: snapshots.some(({ isRebuilding }) => isRebuilding),
      source: query.source === 'raw' ? 'raw' : 'rollups',
      totalRows,
      hasMore: next < totalRows,
      nextOffset: next < totalRows ? next : null,
      ...(await metaOfRevenue(session, query, subjects)),
    },
  };
}

async function metaOfRevenue(
  session: Session,
  { metrics }: ReportQuery,
  subjects: Subject[],
): Promise<RevenueMeta | undefined> {
  const widest = (['revenue', 'attributedRevenue'] as const).find((metric) => metrics.includes(metric));
  return (
    widest &&
    revenueMeta(
      session,
      subjects.map((subject) => ({ app: subject.app, goals: goalsOf(metricOf(widest).measure, subject) })),
    )
  );
}
