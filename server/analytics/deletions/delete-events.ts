import { faultOf } from '@/db/connect';
import { inTransaction, type Transactable } from '@/db/transaction';
import type { App } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import { Refusal } from '@/server/platform/refusal';
import { Zone } from '@/server/platform/time/zone';
import { type Match, matches } from '@/server/storage/conditions';
import { duck } from '@/server/storage/duckdb/sql';
import type { Horizon } from '@/server/storage/horizon';
import { addDeletion } from '@/server/storage/state';
import type { Storage } from '@/server/storage/storage';
import { withLabelsMeant } from '../reports/pasted-spaces';
import { checkClosedDays } from './closed-days';
import type { Deletion } from './deletion-input';

const LOCK_SECONDS = 10;

/** By team. Each has a DuckDB while it counts, and may be in a transaction while it waits. */
const searches = new FairQueue({
  running: 2,
  shared: 2,
  runningEach: 1,
  waitingEach: 20,
  waitSeconds: 10,
  whenOverLimit: "Another of this team's deletions is still being counted. Try again shortly.",
});

interface Dependencies {
  sql: Transactable;
  storage: Storage;
}

interface Found {
  match: Match;
  events: number;
  horizon: Horizon | null;
}

/** How many events the deletion would remove. It is refused for the same reasons as the deletion. */
export async function countDeletion(
  { storage }: Dependencies,
  app: App,
  deletion: Deletion,
): Promise<number> {
  return (await find(storage, app, deletion)).events;
}

/** Takes the events that match now out of every answer, and returns their number. Workers then remove them. */
export async function deleteEvents(
  { sql: pool, storage }: Dependencies,
  app: App,
  deletion: Deletion,
): Promise<number> {
  return inTransaction(
    pool,
    async (sql) => {
      const { match, events, horizon } = await find(storage, app, deletion);
      const isAdded =
        events === 0 ||
        (await addDeletion(sql, app.id, match, horizon).catch((error: unknown) => {
          if (faultOf(error) !== 'locked') throw error;
        }));
      if (isAdded) return events;
      throw new Refusal(
        'unavailable',
        "This app's events are being rewritten, and nothing was deleted. Try again shortly.",
        {
          retryAfter: 10,
        },
      );
    },
    { lockSeconds: LOCK_SECONDS, idleSeconds: 60 },
  );
}

function find(storage: Storage, app: App, { from, to, type, debug, ...asked }: Deletion): Promise<Found> {
  const zone = Zone.named(app.timezone);
  const span = { start: zone.startOf(from), end: zone.startOf(to + 1) };
  return searches.run(app.teamId, async () => {
    await storage.catchUp(app.id);
    return storage.read(app, async (snapshot) => {
      const { epoch, horizon } = snapshot.state;
      const { filters } = await withLabelsMeant(snapshot, asked);
      const match = { ...span, epoch, type, debug, filters };
      await checkClosedDays(snapshot, from, match);
      const { events } = await snapshot.session.row<{ events: number }>(
        duck`select count(*) as events from ${snapshot.table('events', { ...span, types: type && [type] })} where ${matches(match)}`,
      );
      return { match, events, horizon };
    });
  });
}
