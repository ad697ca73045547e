import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from 'postgres';
import type { Db } from '@/db/connect';
import { findApp } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import { logFailure } from '@/server/platform/periodic-task';
import { DAY } from '@/server/platform/time/days';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Storage } from '@/server/storage/storage';
import { findFloods, type FoundFlood } from './find-floods';
import { raiseFlood } from './raise-flood';
import { MIN_VALUES } from './rules';

/** A day and a half holds the whole of one of the app's days, in which a flood is counted. */
const RECENT_MS = 1.5 * DAY;
/** So an app spends at most a fiftieth of the time in its checks, and all apps together a tenth. */
const REST_PER_WORK = { app: 49, all: 9 };
const LONGEST_REST_MS = 2000;
/** The least that a value takes in a configuration. */
const BYTES_A_VALUE = 8;

interface Dependencies {
  sql: Sql;
  db: Db;
  storage: Storage;
  outages: Pick<Outages, 'reachable'>;
  settings: { smtpUrl?: string };
}

/** Apps that have stored no new events cost two statements in all. */
export async function checkFloods(deps: Dependencies, stopping?: AbortSignal): Promise<void> {
  const { sql, outages } = deps;
  const checks = await sql<{ appId: number; isNew: boolean; checked: number | null }[]>`
    select id as "appId", created_at > now() - interval '24 hours' as "isNew", checked::float8
    from apps left join flood_checks on app_id = id where not simulated and (due_at <= now()) is not false`;
  const states = await sql<{ appId: number; epoch: number }[]>`
    select app_id as "appId", epoch::float8 from storage_states where conversion is null and ${outages.reachable(sql)}`;
  const epochs = new Map(states.map(({ appId, epoch }) => [appId, epoch]));

  for (const { appId, isNew, checked } of checks) {
    const epoch = epochs.get(appId);
    if (stopping?.aborted) return;
    if (epoch === undefined || epoch === checked) continue;
    const started = performance.now();
    await checkApp(deps, appId, epoch, isNew ? 0 : epoch).catch(logFailure('Checking an app for floods'));
    const rest = Math.min(REST_PER_WORK.all * (performance.now() - started), LONGEST_REST_MS);
    if (stopping) await sleep(rest, undefined, { signal: stopping }).catch(() => undefined);
  }
}

async function checkApp(deps: Dependencies, appId: number, epoch: number, firstSince: number): Promise<void> {
  const { sql, db, storage } = deps;
  // This books the next try, so other workers pass the app by, and a failure is not repeated at once.
  const [claimed] = await sql<{ since: number }[]>`
    insert into flood_checks (app_id, since, checked, due_at)
    select id, ${firstSince}, 0, now() + interval '1 minute' from apps where id = ${appId}
    on conflict (app_id) do update set due_at = excluded.due_at where flood_checks.due_at <= now()
    returning since::float8`;
  const app = claimed && (await findApp(db, appId));
  if (!app) return;

  const [started, since] = [performance.now(), Math.max(claimed.since, Date.now() - RECENT_MS)];
  const find = (snapshot: Snapshot): Promise<FoundFlood[]> =>
    mayFlood(snapshot, since) ? findFloods(snapshot, since) : Promise.resolve([]);
  for (const flood of await storage.read(app, find)) await raiseFlood(deps, app, flood);
  const rest = REST_PER_WORK.app * (performance.now() - started);
  await sql`
    update flood_checks set checked = ${epoch}, due_at = now() + ${rest}::float8 * interval '1 millisecond'
    where app_id = ${appId}`;
}

function mayFlood(snapshot: Snapshot, after: number): boolean {
  const parts = snapshot.partsOf('events', { after });
  return parts.reduce((most, { rows, weight }) => most + rows + weight / BYTES_A_VALUE, 0) >= MIN_VALUES;
}
