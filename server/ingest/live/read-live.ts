import type { Sql } from 'postgres';
import type { ExportedEvent } from '@/server/analytics/exports/columns';
import { findEvents } from '@/server/analytics/exports/export-events';
import type { ReportPool } from '@/server/analytics/report-pool';
import type { App } from '@/server/model/app';
import { uuidOf } from '@/server/model/ids';
import { HOUR } from '@/server/platform/time/days';
import { type Arrival, ENTRIES_A_LIST, type Lists, type Problem } from './journal';

export type LiveEvent = ExportedEvent & Pick<Arrival, 'arrivedAt'>;

/** Releases up to 0.2.0 noted bare ids, in lists of other names. */
type StoredLists = Partial<Lists & Record<'real' | 'debug', string[]>>;

export interface Live {
  /** The last to arrive, of real and of debug devices, the very last first. */
  events: LiveEvent[];
  /** One for each message, with its latest time and its count. */
  problems: Problem[];
}

export async function readLive(
  { sql, reports }: { sql: Sql; reports: Pick<ReportPool, 'readLatest'> },
  app: App,
): Promise<Live> {
  const rows = await sql<
    { list: keyof Lists; entries: unknown[] }[]
  >`select list, entries from journals where app_id = ${app.id}`;
  const lists = Object.fromEntries(rows.map(({ list, entries }) => [list, entries])) as StoredLists;
  const arrivals = [...latest(lists.realArrivals, lists.real), ...latest(lists.debugArrivals, lists.debug)];
  arrivals.sort((a, b) => b.arrivedAt - a.arrivedAt);

  // Only ids are noted, so an erased device's events go from here too.
  // An hour allows for the clocks of several servers.
  const [ids, since] = [arrivals.map(({ id }) => id), (arrivals.at(-1)?.arrivedAt ?? 0) - HOUR];
  const found = await reports.readLatest(app, (snapshot) => findEvents(snapshot, ids, since));
  const unlisted = new Map(found.map((event) => [uuidOf(event.id), event]));
  const events: LiveEvent[] = [];
  for (const { id, arrivedAt } of arrivals) {
    const event = unlisted.get(id);
    if (event) events.push({ ...event, arrivedAt });
    // An event that was sent again is noted again.
    unlisted.delete(id);
  }

  const byMessage = new Map<string, Problem>();
  for (const problem of lists.problems ?? []) {
    const later = byMessage.get(problem.message);
    byMessage.set(problem.message, later ? { ...later, count: later.count + problem.count } : problem);
  }
  return { events, problems: [...byMessage.values()] };
}

/** The time of a bare id is not known, and is given as 0. */
function latest(arrivals: Arrival[] = [], bareIds: string[] = []): Arrival[] {
  return [...arrivals, ...bareIds.map((id) => ({ id, arrivedAt: 0 }))].slice(0, ENTRIES_A_LIST);
}
