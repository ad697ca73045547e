import { desc, eq, sum } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { usage } from '@/db/schema/rollups';
import { teams } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import { monthOf } from '@/server/platform/time/days';

const MONTHS_SHOWN = 12;

export interface MonthOfUsage {
  month: string;
  events: number;
}

/** Newest first. A month with no events is left out. */
export function listUsage(db: Db, teamId: string): Promise<MonthOfUsage[]> {
  return db
    .select({ month: usage.month, events: sum(usage.events).mapWith(Number) })
    .from(usage)
    .where(eq(usage.teamId, teamId))
    .groupBy(usage.month)
    .orderBy(desc(usage.month))
    .limit(MONTHS_SHOWN);
}

/** 0 is none. */
export async function capOf(db: Db, teamId: string, defaultCap: number): Promise<number> {
  const [team] = await db.select({ cap: teams.monthlyEvents }).from(teams).where(eq(teams.id, teamId));
  return team?.cap ?? defaultCap;
}

export async function isCapped(db: Db, teamId: string, defaultCap: number): Promise<boolean> {
  const cap = await capOf(db, teamId, defaultCap);
  const [latest] = cap > 0 ? await listUsage(db, teamId) : [];
  return latest?.month === monthOf(Date.now()) && latest.events >= cap;
}

/** Devices keep what is refused like this, and try again each hour. */
export function overCap(): Refusal {
  return new Refusal(
    'rate_limited',
    "This team has reached its monthly cap on events. Ask the server's operator to raise it.",
    { retryAfter: 3600 },
  );
}
