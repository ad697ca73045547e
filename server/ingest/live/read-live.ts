import type { Sql } from 'postgres';
import type { ExportedEvent } from '@/server/analytics/exports/columns';
import { findEvents } from '@/server/analytics/exports/export-events';
import type { Outages } from '@/server/platform/outages';
import type { Lists, Problem } from './journal';

export type LiveEvent = ExportedEvent;

export interface Live {
  /** The last to arrive, of real and of debug devices, newest first. */
  events: LiveEvent[];
  /** One for each message, with its latest time and its count. */
  problems: Problem[];
}

export async function readLive(
  { sql, outages }: { sql: Sql; outages: Outages },
  appId: number,
): Promise<Live> {
  outages.refuseIfAway(appId);
  const rows = await sql<
    { list: keyof Lists; entries: unknown[] }[]
  >`select list, entries from journals where app_id = ${appId}`;
  const {
    real = [],
    debug = [],
    problems = [],
  } = Object.fromEntries(rows.map(({ list, entries }) => [list, entries])) as Partial<Lists>;

  // Only ids are noted, so an erased device's events go from here too.
  const events = await findEvents(sql, appId, [...real, ...debug]);
  const byMessage = new Map<string, Problem>();
  for (const problem of problems) {
    const later = byMessage.get(problem.message);
    byMessage.set(problem.message, later ? { ...later, count: later.count + problem.count } : problem);
  }
  return {
    events: events.reverse(),
    problems: [...byMessage.values()],
  };
}
