import { and, desc, eq, gt, sql as fragment } from 'drizzle-orm';
import type { Db, Query } from '@/db/connect';
import { usage } from '@/db/schema/usage';
import { teams } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import { monthOf } from '@/server/platform/time/days';

const MONTHS_SHOWN = 12;

export interface MonthOfUsage {
  month: string;
  events: number;
}

/** Newest first. Simulated events are left out, and so is a month with no others. */
export function listUsage(db: Db, teamId: string): Promise<MonthOfUsage[]> {
  return db
    .select({
      month: usage.month,
      events: fragment`sum(${usage.events} - ${usage.simulated})`.mapWith(Number),
    })
    .from(usage)
    .where(and(eq(usage.teamId, teamId), gt(usage.events, usage.simulated)))
    .groupBy(usage.month)
    .orderBy(desc(usage.month))
    .limit(MONTHS_SHOWN);
}

/** 0 is none. */
export async function capOf(db: Db, teamId: string, defaultCap: number): Promise<number> {
  const [team] = await db.select({ cap: teams.monthlyEvents }).from(teams).where(eq(teams.id, teamId));
  return team?.cap ?? defaultCap;
}

/** Those of the teams that have used up this month's events. */
export async function findCappedTeams(
  sql: Query,
  teamIds: string[],
  defaultCap: number,
): Promise<Set<string>> {
  const rows = await sql<{ id: string }[]>`
    select id from teams, coalesce(monthly_events, ${defaultCap}::int8) as cap
    where id = any(${teamIds}::uuid[]) and cap > 0
      and cap <= (select sum(events - simulated) from usage where team_id = id and month = ${monthOf(Date.now())})`;
  return new Set(rows.map(({ id }) => id));
}

/** Devices keep what is refused like this, and try again each hour. */
export function overCap(): Refusal {
  return new Refusal(
    'rate_limited',
    "This team has reached its monthly cap on events. Ask the server's operator to raise it.",
    { retryAfter: 3600 },
  );
}
