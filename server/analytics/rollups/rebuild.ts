// Makes rollups anew from raw events in time order, as the next generation, while reports read the current one.
import type { Query } from '@/db/connect';
import { inOrder, type StoredEvent } from '@/server/model/event';
import type { Range } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';
import { applyWork } from './apply-work';
import { carryClosedDays } from './closed-days';
import { TYPE_OF_STREAM } from './event-facts';
import type { FoldState, Rebuild } from './fold-state';
import { openDayIn } from './horizon';
import type { Taken } from './queue';
import { reserveNumbers } from './reserve-numbers';
import { type Cursor, scanEvents } from './scan-events';
import type { Partition } from './segment-store';
import { GRAINS, OPENS_LAYOUT } from './streams';

const EVENTS_A_SCAN = 20_000;

/** The streams that rest on no history, so that any of their days can be made again by itself. */
const DAILY_STREAMS = ['seen', 'credits', ...Object.keys(TYPE_OF_STREAM)];
const DAILY_GRAINS = GRAINS.filter(({ stream }) => DAILY_STREAMS.includes(stream)).map(({ id }) => id);

/** What a rebuild makes anew. All else goes on being folded into the current generation. */
interface Extent {
  /** The times of the events to scan. */
  start: number;
  end: number;
  withHistories: boolean;
  includes(partition: Partition): boolean;
  /** Puts the next generation in the place of the current one, and returns the number to read from now on. */
  finish(): Promise<number>;
}

const END_OF_TIME = Date.UTC(9999, 0);

/** One round, which updates `state`. Returns whether there is more to do. */
export async function rebuildSome(
  sql: Query,
  appId: number,
  state: FoldState,
  rebuild: Rebuild,
  { events, erasures, drained }: Taken,
): Promise<boolean> {
  const { cursor, days } = rebuild;
  const extent = days ? someDays(sql, appId, state, days) : everything(sql, appId, state);
  const { start, end, withHistories } = extent;
  if (!cursor) {
    if (withHistories) await sql`delete from histories where app_id = ${appId}`;
    await sql`delete from goal_credits where app_id = ${appId} and at >= ${start} and at < ${end}`;
    await sql`delete from segments where app_id = ${appId} and generation = ${state.generation + 1}`;
  }

  const dayOf = openDayIn(rebuild.timezone, state.horizon);
  const generationOf = (partition: Partition): number =>
    state.generation + Number(extent.includes(partition));
  const countedUpTo =
    (reached: Cursor) =>
    (event: StoredEvent): boolean =>
      event.at < start || event.at >= end || (!!reached && inOrder(event, reached) <= 0);

  // Queued events behind the cursor are folded. Those ahead of it are dropped, since the scan will meet them.
  const isCounted = countedUpTo(cursor);
  const queued = { events, erasures, dayOf, isCounted, joinsHistory: withHistories ? isCounted : () => true };
  const hasQueuedMore = await applyWork(sql, appId, state, queued, generationOf);
  state.rebuild = rebuild;
  // The cursor may not pass an event that is still queued, or it would count twice.
  if (!drained) return true;

  const scan = await scanEvents(sql, appId, { after: cursor, start, end }, EVENTS_A_SCAN);
  await reserveNumbers(sql, appId, scan.events);
  const scanned = {
    events: scan.events,
    erasures: [],
    dayOf,
    isCounted: countedUpTo(scan.events.at(-1) ?? cursor),
    joinsHistory: () => withHistories,
  };
  const hasMore = (await applyWork(sql, appId, state, scanned, generationOf)) || hasQueuedMore;
  if (scan.next) {
    state.rebuild = { ...rebuild, cursor: scan.next };
    return true;
  }
  const { timezone, layout } = rebuild;
  Object.assign(state, { timezone, layout, generation: await extent.finish(), rebuild: null });
  return hasMore;
}

function everything(sql: Query, appId: number, { generation, horizon, layout }: FoldState): Extent {
  return {
    start: 0,
    end: END_OF_TIME,
    withHistories: true,
    includes: () => true,
    async finish() {
      if (horizon && layout < OPENS_LAYOUT) horizon.opensFrom = horizon.day;
      if (horizon) await carryClosedDays(sql, { appId, generation }, horizon.day);
      await sql`delete from segments where app_id = ${appId} and generation = ${generation}`;
      return generation + 1;
    },
  };
}

function someDays(sql: Query, appId: number, state: FoldState, { from, to }: Range): Extent {
  const { generation, horizon } = state;
  const zone = Zone.named(state.timezone);
  // After a change of zone, the first open day does not begin at midnight.
  const start = from === horizon?.day ? horizon.at : Math.max(zone.startOf(from), horizon?.at ?? 0);
  return {
    start,
    end: zone.startOf(to + 1),
    withHistories: false,
    includes: ({ grain, day }) => day >= from && day <= to && DAILY_GRAINS.includes(grain),
    async finish() {
      await sql`
        delete from segments where app_id = ${appId} and generation = ${generation}
          and grain = any(${DAILY_GRAINS}::int2[]) and day between ${from} and ${to}`;
      await sql`update segments set generation = ${generation} where app_id = ${appId} and generation = ${generation + 1}`;
      return generation;
    },
  };
}
