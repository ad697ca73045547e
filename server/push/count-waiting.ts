import type { Query } from '@/db/connect';

export async function countWaitingPushes(sql: Query, appId: number): Promise<number> {
  const [row] = await sql<{ count: number }[]>`
    select count(*)::int from pushes where app_id = ${appId} and status = 'queued'`;
  return row?.count ?? 0;
}
