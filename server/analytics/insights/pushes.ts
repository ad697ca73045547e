import { instant } from '@/server/model/event';
import { remedyFor } from '@/server/push/reactions';
import { ACTIVITY_PREFIX } from '@/server/push/tokens';
import { isBetween, matchesFilters } from '../reports/filter-sql';
import { Timeline } from '../reports/timeline';
import type { InsightContext } from './context';

type Counts = Record<'accepted' | 'failed' | 'superseded' | 'queued' | 'tapsAfter', number>;

export interface Pushes {
  days: (Counts & { day: string })[];
  totals: Counts;
  failures: { reason: string; pushes: number; remedy: string }[];
}

interface Group {
  bucket: number;
  status: keyof Counts;
  reason: string | null;
  count: number;
}

/** Pushes are dated by when they were asked for, and taps by their own time. */
export async function pushes(context: InsightContext): Promise<Pushes> {
  const { sql, appId, debug, kind, counted } = context;
  const { buckets, end } = new Timeline(context.zone, context, 'day');
  const start = buckets[0]?.start ?? end;
  const starts = sql`${buckets.map((bucket) => new Date(bucket.start).toISOString())}::text[]::timestamptz[]`;
  const wanted = sql`p.app_id = ${appId} and p.debug = ${debug} and ${kind === undefined ? sql`true` : sql`p.kind = ${kind}`}`;

  const groups = await sql<Group[]>`
    select width_bucket(created_at, ${starts}) - 1 as bucket, status, reason, count(*)::int from pushes as p
    where ${wanted} and created_at >= ${instant(sql, start)} and created_at < ${instant(sql, end)} group by 1, 2, 3`;
  const taps = await sql<Group[]>`
    select width_bucket(at, ${starts}) - 1 as bucket, 'tapsAfter' as status, null as reason, count(*)::int
    from events
    where app_id = ${appId} and type = 'tap' and activity_id is not null and ${isBetween(sql, start, end)}
      and ${matchesFilters(sql, appId, [{ dimension: 'signature', anyOf: counted }])} and exists (
        select from pushes as p
        where ${wanted} and p.target = ${ACTIVITY_PREFIX}::text || events.activity_id and p.status = 'accepted'
          and p.finished_at between events.at - interval '5 minutes' and events.at
      )
    group by 1`;

  const none = (): Counts => ({ accepted: 0, failed: 0, superseded: 0, queued: 0, tapsAfter: 0 });
  const [days, totals, failures] = [
    buckets.map(({ label }) => ({ day: label, ...none() })),
    none(),
    new Map<string, number>(),
  ];
  for (const { bucket, status, reason, count } of [...groups, ...taps]) {
    for (const counts of [days[bucket] ?? none(), totals]) counts[status] += count;
    if (status === 'failed' && reason) failures.set(reason, (failures.get(reason) ?? 0) + count);
  }
  return {
    days,
    totals,
    failures: [...failures]
      .sort((a, b) => b[1] - a[1])
      .map(([reason, count]) => ({ reason, pushes: count, remedy: remedyFor(reason) })),
  };
}
