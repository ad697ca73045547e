// A result is worked out from events for as long as they are kept, and stored just before retention takes the first.
import { and, eq, isNull, sql } from 'drizzle-orm';
import type { Db, Query } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { experiments } from '@/db/schema/experiments';
import { sureWinner } from '@/server/analytics/insights/statistics';
import type { ReportPool } from '@/server/analytics/report-pool';
import type { Insight } from '@/server/analytics/run-insight';
import { type App, findApp } from '@/server/model/app';
import { logFailure } from '@/server/platform/periodic-task';
import { Refusal } from '@/server/platform/refusal';
import { noteChange } from '@/server/storage/state';
import type { Storage } from '@/server/storage/storage';
import { type ExperimentView, getExperiment, updateExperiment, viewOf } from './experiments';

type Result = Insight<'experiment'>;

interface Dependencies {
  db: Db;
  reports: Pick<ReportPool, 'experiment'>;
}

interface Keeper extends Dependencies {
  sql: Query;
  storage: Pick<Storage, 'catchUp'>;
}

export async function readExperimentResult(
  { db, reports }: Dependencies,
  app: App,
  id: string,
  debug: boolean,
): Promise<{ experiment: ExperimentView; result: Result }> {
  const row = await getExperiment(db, app.id, id);
  const experiment = viewOf(row);
  if (row.results) return { experiment, result: row.results[debug ? 'debug' : 'real'] as Result };
  if (row.keptAt)
    throw new Refusal('invalid', "Retention took this experiment's events before its result could be kept.");
  const requireSignatures = row.requireSignatures ?? app.requireSignatures;
  return { experiment, result: await reports.experiment({ ...app, requireSignatures }, experiment, debug) };
}

/** Stops the experiments whose start is older than their app's retention, and keeps their results. Retention waits for this. */
export async function keepResults(deps: Keeper, stopping: AbortSignal): Promise<void> {
  const due = await deps.db
    .select({ appId: experiments.appId, id: experiments.id })
    .from(experiments)
    .innerJoin(apps, eq(apps.id, experiments.appId))
    .where(
      and(
        isNull(experiments.keptAt),
        sql`${experiments.startedAt} < now() - ${apps.retentionDays} * interval '24 hours'`,
      ),
    );
  for (const { appId, id } of due) {
    if (stopping.aborted) return;
    await keepResult(deps, appId, id).catch(logFailure("Keeping an experiment's result"));
  }
}

async function keepResult(deps: Keeper, appId: number, id: string): Promise<void> {
  const app = await findApp(deps.db, appId);
  if (!app) return;
  await updateExperiment(deps.db, appId, id, { stop: true });
  await deps.storage.catchUp(appId, 'derived');
  const resultOf = async (debug: boolean): Promise<Result> => {
    const { result } = await readExperimentResult(deps, app, id, debug);
    // What is pending now came after the stop, so it cannot change the winner.
    const winner = sureWinner(result.variants)?.variant ?? null;
    return { ...result, winner, countingBehind: false, meta: { ...result.meta, pendingEvents: 0 } };
  };
  let results: Record<'real' | 'debug', Result> | null = null;
  try {
    results = { real: await resultOf(false), debug: await resultOf(true) };
  } catch (error) {
    // Its events are gone, or too many for a report. Retention must not wait for ever.
    if (!(error instanceof Refusal) || error.status !== 422) throw error;
  }
  await deps.db
    .update(experiments)
    .set({ keptAt: new Date(), results })
    .where(and(eq(experiments.id, id), isNull(experiments.keptAt)));
  await noteChange(deps.sql, appId);
}
