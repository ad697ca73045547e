// Makes from raw events the slices that no rollup holds, by the same rules as the fold.
import type { Fragment } from 'postgres';
import {
  eventColumns,
  eventsOfRows,
  type EventType,
  inOrder,
  type StoredEvent,
  totalWeight,
} from '@/server/model/event';
import { labelNumbersOf, labelsOfEvent, readLabelSets } from '@/server/model/read-label-sets';
import { invalid } from '@/server/platform/refusal';
import { formatDay } from '@/server/platform/time/days';
import { withBitmaps } from '../rollups/device-set';
import { TYPE_OF_STREAM } from '../rollups/event-facts';
import { Facts } from '../rollups/facts';
import { groupIntoHistories } from '../rollups/fold-events';
import { firstRawDay, readHorizon } from '../rollups/horizon';
import { mergeCells } from '../rollups/merge-cells';
import { rulesOf } from '../rollups/revise-histories';
import type { Slice } from '../rollups/segment-store';
import { type Facet, isDeviceFacet, streamOf } from '../rollups/streams';
import { alikeSet } from './alike-sets';
import { isBetween, isFromAudience, matchesFilters } from './filter-sql';
import { withUsedKeys } from './projection';
import type { StreamRequest, Scope } from './stream-request';

const ROWS_A_FETCH = 10_000;
const FROM_SNAPSHOTS = ['installed', 'reporting', 'changes'];

export async function rawSlices(scope: Scope, request: StreamRequest): Promise<Slice[]> {
  await checkHorizon(scope, request.timeline);
  const type = TYPE_OF_STREAM[request.stream];
  const batches =
    type || request.stream === 'seen' ? countedFacts(scope, request, type) : historyFacts(scope, request);

  const { always, devices } = streamOf(request.stream);
  // Toggles cancel only within the cells that they were made for.
  const facets = devices === 'toggle' ? [...new Set([...always, ...request.facets])] : request.facets;

  // Each batch is boiled down before the next is read, which bounds memory.
  const slices: Slice[] = [];
  for await (const facts of batches) {
    for (const table of facts.tables().filter(({ stream }) => stream === request.stream)) {
      const { conditions } = request;
      const cells = withBitmaps(() =>
        mergeCells([withUsedKeys(table.toCells(facets), request)], streamOf(request.stream), facets, {
          conditions,
        }),
      );
      if (cells.size > 0) slices.push({ period: table.period, cells });
    }
  }
  return slices;
}

/** Dropped days would otherwise read as zero. */
export async function checkHorizon(
  { sql, appId }: Scope,
  { zone, range }: Pick<StreamRequest['timeline'], 'zone' | 'range'>,
): Promise<void> {
  const horizon = await readHorizon(sql, appId);
  const first = horizon ? firstRawDay(zone, horizon) : range.from;
  if (range.from >= first) return;
  throw invalid(
    'from',
    `from: this report needs raw events from ${formatDay(range.from)} on, but retention has dropped those before ${formatDay(first)}. ` +
      'Start later, or ask by day with fewer splits and filters, which the rollups can answer.',
  );
}

interface Group {
  bucket: number;
  labels: number | null;
  deviceLabels: number | null;
  destination: string | null;
  value: number | null;
  count: number;
  devices: number[] | null;
}

/** Events that count by themselves are grouped by Postgres. */
async function* countedFacts(
  scope: Scope,
  request: StreamRequest,
  type: EventType | undefined,
): AsyncGenerator<Facts> {
  const { sql, appId, debug } = scope;
  const { timeline, facets } = request;
  const starts = timeline.buckets.map(({ start }) => start);
  const isInRange = (): Fragment => sql`
    app_id = ${appId} and ${isBetween(sql, starts[0] ?? 0, timeline.end)} and ${type ? sql`type = ${type}` : sql`true`}`;
  // Finding alike sets reads every event in the range, which would cost a filtered report more than it saves.
  const numberOf = async (name: 'labels' | 'device_labels', used: Facet[]): Promise<{ number: Fragment }> => {
    if (used.length === 0) return { number: sql`null::int` };
    return request.filters.length > 0
      ? { number: sql`${sql(name)}` }
      : alikeSet(scope, name, used, isInRange);
  };
  const ofEvent = await numberOf(
    'labels',
    facets.filter((facet) => !isDeviceFacet(facet) && facet !== 'destination' && facet !== 'value'),
  );
  const ofDevice = await numberOf('device_labels', facets.filter(isDeviceFacet));
  // As a subquery the times are parsed once. A bare cast from text would parse them all again for each event.
  const bounds = sql`(select ${starts.map((start) => new Date(start).toISOString())}::text[]::timestamptz[])`;
  const groups = sql<Group[]>`
    select width_bucket(at, ${bounds}) - 1 as bucket,
      ${ofEvent.number} as labels,
      ${ofDevice.number} as "deviceLabels",
      ${facets.includes('destination') ? sql`destination` : sql`null::text`} as destination,
      ${facets.includes('value') ? sql`value` : sql`null::float8`} as value,
      ${totalWeight(sql, type)} as count,
      ${request.withDevices ? sql`array_agg(distinct device)` : sql`null::int[]`} as devices
    from events
    where ${isInRange()} and ${isFromAudience(sql, appId, debug)} and ${matchesFilters(sql, appId, request.filters)}
    group by 1, 2, 3, 4, 5`;

  for await (const rows of groups.cursor(ROWS_A_FETCH)) {
    const labelsOf = await readLabelSets(
      sql,
      appId,
      rows.flatMap((row) => [row.labels ?? [], row.deviceLabels ?? []].flat()),
    );
    const facts = new Facts((at) => timeline.periodOf(at));
    for (const row of rows) {
      const at = starts[row.bucket] ?? 0;
      const labels = {
        ...(row.labels !== null && labelsOfEvent(type, labelsOf(row.labels))),
        destination: row.destination ?? undefined,
        value: row.value?.toString(),
      };
      const deviceLabels = row.deviceLabels === null ? {} : labelsOf(row.deviceLabels);
      (row.devices ?? [0]).forEach((device, index) =>
        facts.count(request.stream, { at, device, deviceLabels }, labels, index === 0 ? row.count : 0),
      );
    }
    yield facts;
  }
}

/** Installs and activities need whole histories, so those are replayed, a few devices at a time. */
async function* historyFacts(
  { sql, appId, debug }: Scope,
  { stream, timeline }: StreamRequest,
): AsyncGenerator<Facts> {
  const toggles = streamOf(stream).devices === 'toggle';
  const relevant = FROM_SNAPSHOTS.includes(stream) ? sql`type = 'snapshot'` : sql`activity_id is not null`;
  const inRange = isBetween(sql, timeline.buckets[0]?.start ?? 0, timeline.end);
  // As an array, since for a new app a join could be planned as a loop over both sides.
  const devices = sql`array(select distinct device from events where app_id = ${appId} and ${relevant} and ${inRange})`;
  const rows = sql`
    select ${eventColumns(sql)} from events
    where app_id = ${appId} and ${relevant} and ${isFromAudience(sql, appId, debug)}
      and ${toggles ? sql`true` : sql`device = any(${devices})`}
    order by device`;

  const replay = async (events: StoredEvent[]): Promise<Facts> => {
    const labelsOf = await readLabelSets(sql, appId, labelNumbersOf(events));
    const facts = new Facts((at) => (toggles ? timeline.zone.dayOf(at) : timeline.periodOf(at)));
    for (const { device, subject, marks } of groupIntoHistories(events)) {
      rulesOf(subject).revise(facts, { device, before: [], after: marks.sort(inOrder) }, labelsOf);
    }
    return facts;
  };

  let events: StoredEvent[] = [];
  for await (const batch of rows.values().cursor(ROWS_A_FETCH)) {
    events = events.concat(eventsOfRows(batch));
    // The last device may have more events in the next batch.
    const lastDevice = events.at(-1)?.device;
    yield await replay(
      events.splice(
        0,
        events.findIndex(({ device }) => device === lastDevice),
      ),
    );
  }
  yield await replay(events);
}
