import type { Study } from '../insights/study';
import { type Day, formatDay } from '../time/days';
import type { AlertType } from './rules';

export interface Alert {
  id: string;
  day: string;
  type: AlertType;
  /** Null for the app as a whole. */
  kind: string | null;
  message: string;
}

/** Newest first. Those of the whole app concern every kind. Debug devices raise none. */
export async function listAlerts({ sql, appId, from, to, kind, debug }: Study): Promise<{ alerts: Alert[] }> {
  const rows = await sql<(Omit<Alert, 'day'> & { day: Day })[]>`
    select id, day, type, kind, message from alerts
    where app_id = ${appId} and day between ${from} and ${to} and not ${debug}::bool and (kind = ${kind ?? null}) is not false
    order by day desc, key`;
  return { alerts: rows.map((row) => ({ ...row, day: formatDay(row.day) })) };
}
