import { errorCode, type Query } from '@/db/connect';
import { inTransaction, type Transactable } from '@/db/transaction';
import type { App } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import { Refusal } from '@/server/platform/refusal';
import { withLabelsMeant } from '../reports/pasted-spaces';
import type { FoldTrigger } from '../rollups/scheduler';
import { checkClosedDays } from './closed-days';
import type { Deletion } from './deletion-input';
import { matchesDeletion } from './matching';

const EVENTS_A_BATCH = 10_000;
const QUERY_CANCELED = '57014';

/** By team. Each holds a connection while it searches, and may be in a transaction while it waits. */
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
  settings: { querySeconds: number };
  folds: FoldTrigger;
}

type Target = Pick<App, 'id' | 'teamId' | 'timezone'>;

/** How many events the deletion would remove. It is refused for the same reasons as the deletion. */
export function countDeletion(deps: Dependencies, app: Target, deletion: Deletion): Promise<number> {
  return searching(deps, app, async (sql) => {
    const meant = await prepareSearch(sql, app, deletion);
    const [row] = await sql<{ events: number }[]>`
      select count(*)::float8 as events from events where ${matchesDeletion(sql, app, meant)}`;
    return row?.events ?? 0;
  });
}

/** Queues the ids of the events that match now, for the fold to delete, and returns their number. */
export async function deleteEvents(deps: Dependencies, app: Target, deletion: Deletion): Promise<number> {
  const batches = await searching(deps, app, async (sql) => {
    // The fold's lock keeps the horizon where it is. It then stays there until the queue is drained.
    await sql`update fold_states set generation = generation where app_id = ${app.id}`;
    const meant = await prepareSearch(sql, app, deletion);
    return sql<{ size: number }[]>`
      insert into fold_queue (app_id, size, deleted_events)
      select app_id, count(*), array_agg(id)
      from (
        select app_id, id, (row_number() over () - 1) / ${EVENTS_A_BATCH} as batch
        from events where ${matchesDeletion(sql, app, meant)}
      ) as matching
      group by app_id, batch
      returning size`;
  });
  deps.folds.wake(app.id);
  return batches.reduce((total, { size }) => total + size, 0);
}

async function searching<T>(
  { sql, settings }: Dependencies,
  app: Target,
  work: (sql: Query) => Promise<T>,
): Promise<T> {
  // Just under the pool's own limit, which would blame the database.
  const options = { statementSeconds: 0.9 * settings.querySeconds, freshPlans: true };
  try {
    return await searches.run(app.teamId, () => inTransaction(sql, work, options));
  } catch (error) {
    if (errorCode(error) !== QUERY_CANCELED) throw error;
    throw new Refusal(
      'too_slow',
      'Finding these events took too long, and nothing was deleted. Delete them in shorter ranges.',
    );
  }
}

async function prepareSearch(sql: Query, app: Target, deletion: Deletion): Promise<Deletion> {
  await checkClosedDays(sql, app, deletion);
  // Statistics seldom know of a flood yet, and Postgres would look each event's labels up one by one.
  await sql`select set_config('enable_nestloop', 'off', true), set_config('jit', 'off', true)`;
  return withLabelsMeant(sql, app.id, deletion);
}
