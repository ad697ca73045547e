import type { Query } from '@/db/connect';

/** By type, the number of events that are to be kept and the sum of their times. It asks by day, to keep each statement short. */
export async function countOldEvents(
  sql: Query,
  appId: number,
): Promise<Map<string, { events: number; times: bigint }>> {
  const totals = new Map<string, { events: number; times: bigint }>();
  for (let from = '-infinity'; ;) {
    const [day] = await sql<{ start: string | null; end: string }[]>`
      select min(at)::text as start, (min(at) + interval '24 hours')::text as end
      from old_events where app_id = ${appId} and at >= ${from}::text::timestamptz`;
    if (!day?.start) return totals;
    from = day.end;
    for (const { type, events, times } of await sql<{ type: string; events: number; times: string }[]>`
      select type::text, count(*)::float8 as events, sum(round(date_part('epoch', at) * 1000)::int8)::text as times from old_events
      where app_id = ${appId} and at >= ${day.start}::text::timestamptz and at < ${day.end}::text::timestamptz
        and not exists (select from old_devices where app_id = ${appId} and number = device and external_id is null)
        and id not in (select unnest(deleted_events) from old_fold_queue where app_id = ${appId})
      group by type`) {
      const total = totals.get(type) ?? { events: 0, times: 0n };
      totals.set(type, { events: total.events + events, times: total.times + BigInt(times) });
    }
  }
}
