import type { Sql } from 'postgres';
import type { Db } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { findApp } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import { logFailure } from '@/server/platform/periodic-task';
import { findFloods, type Sets } from './find-floods';
import { raiseFlood } from './raise-flood';

/** An app is checked again once it has so many more label sets, or a tenth more recent ones. */
const GROWTH = 100;
/** So an app whose checks are slow spends at most a tenth of the time in them. */
const REST_PER_WORK = 9;

interface Dependencies {
  sql: Sql;
  db: Db;
  outages: Pick<Outages, 'reachable' | 'isAway'>;
  settings: { smtpUrl?: string };
}

interface Check {
  appId: number;
  isNew: boolean;
  /** Null before the app's first check. */
  checked: number | null;
  recentFrom: number | null;
}

/** Apps that have made no new label sets cost three statements in all. */
export async function checkFloods(deps: Dependencies, stopping?: AbortSignal): Promise<void> {
  for (const [appId, sets] of await findGrown(deps)) {
    if (stopping?.aborted) return;
    await checkApp(deps, appId, sets).catch(logFailure('Checking an app for floods'));
  }
}

async function findGrown({ sql, outages }: Dependencies): Promise<Map<number, Sets>> {
  await sql`
    update flood_checks set recent_from = next_recent_from, next_recent_from = checked, moved_at = now()
    where moved_at < now() - interval '24 hours'`;
  const checks = await sql<Check[]>`
    select id as "appId", created_at > now() - interval '24 hours' as "isNew", checked, recent_from as "recentFrom"
    from apps left join flood_checks on app_id = id where not simulated`;
  const counters = await sql<{ appId: number; used: number }[]>`
    select app_id as "appId", used from counters where name = 'label_sets' and ${outages.reachable(sql)}`;
  const usedBy = new Map(counters.map(({ appId, used }) => [appId, used]));

  const grown = new Map<number, Sets>();
  for (const { appId, isNew, checked, recentFrom } of checks) {
    if (outages.isAway(appId)) continue;
    const used = usedBy.get(appId) ?? 0;
    // What an older app has when it is first met has come over an unknown time, so none of it is recent.
    const from = recentFrom ?? (isNew ? 0 : used);
    if (checked === null) {
      await sql`
        insert into flood_checks (app_id, checked, recent_from, next_recent_from)
        select id, ${from}, ${from}, ${from} from apps where id = ${appId} on conflict do nothing`;
    }
    if (used - (checked ?? from) > Math.min(GROWTH, (used - from) / 10)) grown.set(appId, { from, to: used });
  }
  return grown;
}

async function checkApp(deps: Dependencies, appId: number, sets: Sets): Promise<void> {
  const { sql, db } = deps;
  // This books the next try, so other workers pass the app by, and a failure is not repeated at once.
  const [claimed] = await sql`
    update flood_checks set due_at = now() + interval '1 minute' where app_id = ${appId} and due_at <= now()
    returning app_id`;
  const app = claimed && (await findApp(db, appId));
  if (!app) return;

  const started = performance.now();
  const floods = await inTransaction(sql, (query) => findFloods(query, app, sets), { freshPlans: true });
  for (const flood of floods) await raiseFlood(deps, app, flood);
  const rest = REST_PER_WORK * (performance.now() - started);
  await sql`
    update flood_checks set checked = ${sets.to}, due_at = now() + ${rest}::float8 * interval '1 millisecond'
    where app_id = ${appId}`;
}
