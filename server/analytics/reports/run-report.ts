import type { Query } from '@/db/connect';
import { noSuchApp } from '@/server/model/app';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { type Bitmap, readBitmap, withBitmaps } from '../rollups/device-set';
import { type FoldState, readFoldState, rebuildDue } from '../rollups/fold-state';
import { type Condition, Grouper } from '../rollups/grouper';
import { countPending } from '../rollups/queue';
import { axisOf, configKeyOf, type DimensionName, facetOf } from './dimensions';
import { LIVE_DAYS, Liveness } from './liveness';
import { countedSignatures, type Measure, type MetricName, metricOf } from './metrics';
import { withLabelsMeant } from './pasted-spaces';
import { type Fetched, fetchSlices } from './planner';
import type { RangeReport, Report } from './report';
import type { ReportQuery } from './report-query';
import { type Measured, shapePage } from './shape';
import type { StreamRequest } from './stream-request';
import { type Reading, type Tally, tallyCounts, tallyDevices, tallyMedians, tallySums } from './tally';
import { tallyHolders } from './tally-holders';
import { Timeline } from './timeline';

export interface ReportTask {
  appId: number;
  requireSignatures: boolean;
  query: ReportQuery;
}

/** How far the app's rollups have come. */
export interface FoldStatus {
  state: FoldState;
  rebuilding: boolean;
  pendingEvents: number;
}

export interface MeasuredRange {
  timeline: Timeline;
  measured: Map<Measure, Measured>;
  source: Report['meta']['source'];
}

/** `sql` must see one snapshot, or `pendingEvents` could lie. */
export async function runReport(sql: Query, task: ReportTask): Promise<Report> {
  const { appId, query } = task;
  const status = await readFoldStatus(sql, appId);
  if (!status) throw noSuchApp();

  const report = await reportOnRange(sql, status, task);
  if (!query.earlier) return report;
  return {
    ...report,
    comparison: await reportOnRange(sql, status, { ...task, query: { ...query, ...query.earlier } }),
  };
}

export async function readFoldStatus(sql: Query, appId: number): Promise<FoldStatus | undefined> {
  const state = await readFoldState(sql, appId);
  if (!state) return undefined;
  const rebuilding = rebuildDue(state) !== null;
  return { state, rebuilding, pendingEvents: (await countPending(sql, appId)) + Number(rebuilding) };
}

async function reportOnRange(
  sql: Query,
  { state, rebuilding, pendingEvents }: FoldStatus,
  task: ReportTask,
): Promise<RangeReport> {
  const { query } = task;
  const { timeline, measured, source } = await measureRange(sql, state, task);
  const { paging, ...page } = shapePage(
    query,
    timeline.buckets.map(({ label }) => label),
    measured,
  );
  const [from, to] = [formatDay(query.from), formatDay(query.to)];
  return {
    ...page,
    meta: { from, to, timezone: state.timezone, pendingEvents, rebuilding, source, ...paging },
  };
}

export function measuresOf(metrics: MetricName[]): Measure[] {
  return [...new Set(metrics.map(metricOf).flatMap(({ measure, per }) => (per ? [measure, per] : measure)))];
}

/** Plans, fetches and tallies. */
export async function measureRange(
  sql: Query,
  state: FoldState,
  { appId, requireSignatures, query: asked }: ReportTask,
): Promise<MeasuredRange> {
  const query = await withLabelsMeant(sql, appId, asked);
  const timeline = new Timeline(Zone.named(state.timezone), query, query.unit);
  const counted = countedSignatures(requireSignatures);
  const measures = measuresOf(query.metrics);

  const fetched = new Map<string, Fetched>();
  for (const request of requestsOf(measures, query, timeline)) {
    const options = { forceRaw: query.source === 'raw', seen: fetched.get('seen')?.slices };
    fetched.set(
      request.stream,
      await fetchSlices({ sql, appId, debug: query.debug }, state, request, options),
    );
  }

  const measured = withBitmaps(() => {
    const erased = readBitmap(state.erased);
    const liveness = new Liveness(fetched.get('seen')?.slices ?? [], erased);
    const shared = new Grouper(query.splits.map(axisOf));
    return new Map(
      measures.map((measure): [Measure, Measured] => {
        const splits = query.splits.filter((split) => appliesTo(measure, split));
        const grouper = splits.length === query.splits.length ? shared : new Grouper(splits.map(axisOf));
        const conditions = [
          ...conditionsOf(measure, query),
          ...(measure.where ? [measure.where(counted)] : []),
        ];
        const { slices = [], countedFrom } = fetched.get(measure.stream) ?? {};
        const reading = { slices, conditions, grouper, timeline };
        if (countedFrom === undefined || measure.take === 'devices')
          return [measure, { ...tally(measure, reading, erased, liveness), grouper, splits }];

        reading.slices = slices.filter(({ period }) => period >= countedFrom);
        const isUnknown = (bucket: number): boolean =>
          timeline.zone.dayOf(timeline.buckets[bucket]?.start ?? 0) < countedFrom;
        return [
          measure,
          { ...tally(measure, reading, erased, liveness), grouper, splits, total: null, isUnknown },
        ];
      }),
    );
  });

  const isRaw = [...fetched.values()].some(({ source }) => source === 'raw');
  return { timeline, measured, source: isRaw ? 'raw' : 'rollups' };
}

function tally({ take }: Measure, reading: Reading, erased: Bitmap, liveness: Liveness): Tally {
  switch (take) {
    case 'count':
      return tallyCounts(reading);
    case 'sum':
      return tallySums(reading);
    case 'devices':
      return tallyDevices(reading, erased);
    case 'median':
      return tallyMedians(reading);
    case 'holders':
      return tallyHolders(reading, liveness);
  }
}

export function appliesTo(measure: Measure, dimension: DimensionName): boolean {
  return !measure.ignores?.includes(facetOf(dimension));
}

function conditionsOf(measure: Measure, { filters }: ReportQuery): Condition[] {
  return filters
    .filter(({ dimension }) => appliesTo(measure, dimension))
    .map(({ dimension, anyOf }) => ({ ...axisOf(dimension), anyOf }));
}

/** Measures of one stream share a fetch. Who was seen comes first, since it narrows the others. */
function requestsOf(measures: Measure[], query: ReportQuery, timeline: Timeline): StreamRequest[] {
  const requests = new Map<string, StreamRequest>();
  if (measures.some(({ take }) => take === 'holders')) {
    const range = { from: (timeline.buckets[0]?.lastDay ?? 0) - LIVE_DAYS + 1, to: query.to };
    requests.set('seen', {
      stream: 'seen',
      facets: [],
      filters: [],
      conditions: [],
      withDevices: true,
      timeline: new Timeline(timeline.zone, range, 'day'),
    });
  }
  for (const measure of measures) {
    const { stream, take, where } = measure;
    const shared = requests.get(stream);
    const filters = query.filters.filter(({ dimension }) => appliesTo(measure, dimension));
    const dimensions = [
      ...query.splits.filter((split) => appliesTo(measure, split)),
      ...filters.map(({ dimension }) => dimension),
    ];
    const facets = new Set([...(shared?.facets ?? []), ...dimensions.map(facetOf)]);
    if (where) facets.add(where([]).facet);
    if (take === 'median') facets.add('duration');
    if (take === 'sum') facets.add('value');
    requests.set(stream, {
      stream,
      facets: [...facets],
      configKeys: dimensions.includes('config')
        ? undefined
        : dimensions.flatMap((name) => configKeyOf(name) ?? []),
      filters,
      conditions: conditionsOf(measure, query),
      withDevices: take === 'devices' || take === 'holders' || (shared?.withDevices ?? false),
      timeline,
    });
  }
  return [...requests.values()];
}
