import { type Day, formatDay } from '@/server/platform/time/days';
import type { Session } from '@/server/storage/duckdb/session';
import { findIds } from '@/server/storage/ids';
import type { InsightContext } from '../insights/context';
import type { FloodView, StoredFlood } from './floods/flood';
import type { AlertType } from './rules';

interface Basics {
  id: string;
  day: string;
  type: AlertType;
  /** Null for the app as a whole. */
  kind: string | null;
  message: string;
}

export type Alert = Basics & Partial<FloodView>;

export interface AlertRow extends Omit<Basics, 'day'> {
  day: Day;
  flood: StoredFlood | null;
}

/** Newest first. Those of the whole app concern every kind. Debug devices raise none. */
export async function listAlerts({
  snapshot,
  from,
  to,
  kind,
  debug,
}: InsightContext): Promise<{ alerts: Alert[] }> {
  const [{ sql }, appId] = [snapshot.session, snapshot.app.id];
  const rows = await sql<AlertRow[]>`
    select id, day, type, kind, message, flood from alerts
    where app_id = ${appId} and day between ${from} and ${to} and not ${debug}::bool and (kind = ${kind ?? null}) is not false
    order by day desc, key`;
  const alerts: Alert[] = [];
  for (const { flood, ...row } of rows)
    alerts.push({
      ...row,
      day: formatDay(row.day),
      ...(flood && (await viewFlood(snapshot.session, appId, flood))),
    });
  return { alerts };
}

export async function viewFlood(
  session: Session,
  appId: number,
  { sampleEventId, ...flood }: StoredFlood,
): Promise<FloodView> {
  return { ...flood, deleted: (await findIds(session, appId, [sampleEventId])).length === 0 };
}
