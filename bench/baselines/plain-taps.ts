// Taps from raw rows alone. Labels are matched once for each label set, and not once for each event.
import type { Fragment, Sql } from 'postgres';

export interface TapQuestion {
  appId: number;
  from: string;
  to: string;
  unit: 'hour' | 'day';
  filters?: Record<'kind' | 'country' | 'config.city', string>;
}

/** Taps by the start of their hour or day, in Unix milliseconds. */
export async function plainTaps(sql: Sql, question: TapQuestion): Promise<Map<number, number>> {
  const { appId, from, to, unit, filters } = question;
  // Looked up first, because the planner cannot tell how many sets match, and may then choose a slow join.
  const setsWhere = async (condition: Fragment): Promise<number[]> =>
    (
      await sql<{ number: number }[]>`select number from label_sets where app_id = ${appId} and ${condition}`
    ).map(({ number }) => number);
  const isCounted = sql`labels ->> 'signature' in ('valid', 'unsigned')`;
  const labels = await setsWhere(
    filters
      ? sql`${isCounted} and labels ->> 'kind' = ${filters.kind} and (labels ->> 'config')::jsonb ->> 'city' = ${filters['config.city']}`
      : isCounted,
  );
  const fromCountry = filters
    ? sql`device_labels = any(${await setsWhere(sql`labels ->> 'country' = ${filters.country}`)}::int[])`
    : sql`true`;
  const rows = await sql<{ start: number; taps: number }[]>`
    select date_part('epoch', start) * 1000 as start, taps from (
      select date_bin(${`1 ${unit}`}::text::interval, at, 'epoch') as start, count(*)::int as taps from events
      where app_id = ${appId} and type = 'tap' and at >= ${`${from}T00:00Z`}::text::timestamptz
        and at < ${`${to}T24:00Z`}::text::timestamptz and labels = any(${labels}::int[]) and ${fromCountry}
      group by 1
    ) as counts`;
  return new Map(rows.map(({ start, taps }) => [start, taps]));
}
