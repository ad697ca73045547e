// The result of an experiment on a kind needs raw events, so it is stored just before retention takes the first. A
// randomised test can also be read from closed days.
import { and, eq, isNotNull, isNull, sql } from 'drizzle-orm';
import type { Db, Query } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { experiments } from '@/db/schema/experiments';
import { sureWinner } from '@/server/analytics/insights/statistics';
import type { ReportPool } from '@/server/analytics/report-pool';
import { readDebug } from '@/server/analytics/reports/selection';
import type { Insight } from '@/server/analytics/run-insight';
import { type App, findApp } from '@/server/model/app';
import { isDeviceLabel } from '@/server/model/event';
import { isTrait } from '@/server/model/labels/filter';
import { logFailure } from '@/server/platform/periodic-task';
import { invalid, Refusal } from '@/server/platform/refusal';
import { noteChange } from '@/server/storage/state';
import type { Storage } from '@/server/storage/storage';
import { type ExperimentView, getExperiment, updateExperiment, viewOf } from './experiments';

type Result = Insight<'experiment'> | Insight<'impact'>;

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
  given: URLSearchParams,
): Promise<{ experiment: ExperimentView; result: Result }> {
  const row = await getExperiment(db, app.id, id);
  const experiment = viewOf(row);
  // For an experiment on a kind, programs may rely on other parameters being ignored.
  const isRead = ([name]: [string, string]): boolean =>
    /^(debug|by)$/.test(name) || isDeviceLabel(name) || isTrait(name);
  const params = row.kind === null ? given : new URLSearchParams([...given].filter(isRead));
  if (row.results) {
    const other = [...params.keys()].find((name) => name !== 'debug');
    if (other)
      throw invalid(
        other,
        `${other}: retention has taken this experiment's events, so its result cannot be split or filtered`,
      );
    return { experiment, result: row.results[readDebug(params) ? 'debug' : 'real'] as Result };
  }
  if (row.keptAt)
    throw new Refusal('invalid', "Retention took this experiment's events before its result could be kept.");
  const requireSignatures = row.requireSignatures ?? app.requireSignatures;
  return { experiment, result: await reports.experiment({ ...app, requireSignatures }, experiment, params) };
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
        isNotNull(experiments.kind),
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
    const { result } = await readExperimentResult(
      deps,
      app,
      id,
      new URLSearchParams({ debug: String(debug) }),
    );
    if (!('variants' in result)) return result;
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
