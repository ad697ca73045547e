import { formatDay } from '@/server/platform/time/days';
import { remedyFor } from '@/server/push/reactions';
import { ACTIVITY_PREFIX } from '@/server/push/tokens';
import { duck } from '@/server/storage/duckdb/sql';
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
  const { snapshot, debug, kind, counted, from, to } = context;
  const { session, zone, app } = snapshot;
  const { sql } = session;
  const dates = Array.from({ length: to - from + 1 }, (_, index) => from + index);
  const span = { start: zone.startOf(from), end: zone.startOf(to + 1) };
  const times = (instants: number[]): string[] => instants.map((time) => new Date(time).toISOString());
  const starts = sql`(select ${times(dates.map((day) => zone.startOf(day)))}::text[]::timestamptz[])`;
  const wanted = sql`p.app_id = ${app.id} and p.debug = ${debug} and ${kind === undefined ? sql`true` : sql`p.kind = ${kind}`}`;

  const groups = [
    ...(await sql<Group[]>`
      select width_bucket(created_at, ${starts}) - 1 as bucket, status, reason, count(*)::int from pushes as p
      where ${wanted} and created_at >= to_timestamp(${span.start / 1000}::float8) and created_at < to_timestamp(${span.end / 1000}::float8)
      group by 1, 2, 3`),
  ];
  const hasPushes = (await sql`select from pushes as p where ${wanted} limit 1`).length > 0;
  const activityTaps = duck`
    select ${ACTIVITY_PREFIX} || activityId as target, time
    from ${snapshot.table('events', { types: ['tap'], ...span, upTo: snapshot.state.derivedEpoch })}
    where activityId is not null and signature in (${counted}) and ${hasPushes}`;
  for await (const taps of session.batches<{ target: string; time: number }>(activityTaps)) {
    const after = await sql<Group[]>`
      select width_bucket(tap.at, ${starts}) - 1 as bucket, 'tapsAfter' as status, null as reason, count(*)::int
      from unnest(${taps.map(({ target }) => target)}::text[], ${times(taps.map(({ time }) => time))}::text[]::timestamptz[]) as tap (target, at)
      where exists (
        select from pushes as p
        where ${wanted} and p.target = tap.target and p.status = 'accepted' and p.finished_at between tap.at - interval '5 minutes' and tap.at
      )
      group by 1`;
    groups.push(...after);
  }

  const none = (): Counts => ({ accepted: 0, failed: 0, superseded: 0, queued: 0, tapsAfter: 0 });
  const [days, totals, failures] = [
    dates.map((day) => ({ day: formatDay(day), ...none() })),
    none(),
    new Map<string, number>(),
  ];
  for (const { bucket, status, reason, count } of groups) {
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
