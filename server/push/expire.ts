import type { Sql } from 'postgres';
import type { Outages } from '@/server/platform/outages';
import { KEPT_DAYS } from './store-activities';
import { ACTIVITY_PREFIX } from './tokens';

const ROWS_A_ROUND = 10_000;

/** An activity lasts 12 hours at most. A push-to-start token stays, since a device reports it only when it changes. */
export async function expirePushes(
  { sql, outages }: { sql: Sql; outages: Outages },
  stopping: AbortSignal,
): Promise<void> {
  for (const { id, days } of await sql<
    { id: number; days: number }[]
  >`select id, retention_days as days from apps`) {
    if (outages.isAway(id)) continue;
    const horizon = sql`now() - ${days} * interval '1 day'`;
    const lately = sql`now() - ${KEPT_DAYS} * interval '1 day'`;
    await sql`
      delete from push_tokens where app_id = ${id} and starts_with(target, ${ACTIVITY_PREFIX}) and received_at < ${lately}`;
    await sql`delete from activities where app_id = ${id} and at < ${lately} and created_at < ${lately}`;
    await sql`update pushes set reference = null where app_id = ${id} and reference is not null and finished_at < ${lately}`;
    await sql`delete from reference_requests where app_id = ${id} and created_at < ${horizon}`;
    for (let count = ROWS_A_ROUND; count === ROWS_A_ROUND && !stopping.aborted;) {
      ({ count } = await sql`
        delete from pushes where app_id = ${id}
          and id in (select id from pushes where app_id = ${id} and created_at < ${horizon} limit ${ROWS_A_ROUND})`);
    }
  }
}
