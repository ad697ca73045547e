import { setTimeout as sleep } from 'node:timers/promises';
import type { Query } from '@/db/connect';
import { logFailure } from '@/server/platform/periodic-task';

export const ENTRIES_A_LIST = 50;
const WRITE_EVERY_MS = 400;
/** Past this many, apps take turns, so that the journal costs a busy server no more than a quiet one. */
const APPS_A_WRITE = 20;

export interface Problem {
  /** Unix milliseconds, by the server's clock. */
  at: number;
  /** A rejection's code, or that of a request refused whole. */
  code: string;
  message: string;
  count: number;
}

export interface Arrival {
  /** The event's. */
  id: string;
  /** Unix milliseconds, by the server's clock. */
  arrivedAt: number;
}

export interface Lists {
  /** Debug devices have a list of their own, so that a busy app cannot push theirs out. */
  realArrivals: Arrival[];
  debugArrivals: Arrival[];
  problems: Problem[];
}

/** Notes what ingest has just seen. It is written a moment later and may be lost, since it only helps debugging. */
export class Journal {
  private readonly unwritten = new Map<number, Lists>();

  private isScheduled = false;

  constructor(private readonly sql: Query) {}

  noteEvents(appId: number, debug: boolean, events: { id: string }[]): void {
    const arrivals = this.listsOf(appId)[debug ? 'debugArrivals' : 'realArrivals'];
    const arrivedAt = Date.now();
    for (const { id } of events.slice(-ENTRIES_A_LIST)) arrivals.push({ id, arrivedAt });
    if (arrivals.length > 10 * ENTRIES_A_LIST) arrivals.splice(0, arrivals.length - ENTRIES_A_LIST);
  }

  noteProblem(appId: number, { code, message }: Pick<Problem, 'code' | 'message'>): void {
    const { problems } = this.listsOf(appId);
    const same = problems.find((problem) => problem.message === message);
    if (same) same.count++;
    else if (problems.length < ENTRIES_A_LIST) problems.push({ at: Date.now(), code, message, count: 1 });
  }

  /** Writes this app's notes out of turn, for someone who is looking. */
  async flush(appId: number): Promise<void> {
    if (this.unwritten.has(appId)) await this.write([appId]).catch(logFailure('Writing the journal'));
  }

  private listsOf(appId: number): Lists {
    let lists = this.unwritten.get(appId);
    if (!lists) this.unwritten.set(appId, (lists = { realArrivals: [], debugArrivals: [], problems: [] }));
    if (!this.isScheduled) void this.writeInTurns();
    return lists;
  }

  private async writeInTurns(): Promise<void> {
    this.isScheduled = true;
    while (this.unwritten.size > 0) {
      await sleep(WRITE_EVERY_MS, undefined, { ref: false });
      // A developer is likely to be waiting for these.
      const isAwaited = ([, lists]: [number, Lists]): boolean => lists.debugArrivals.length > 0;
      const apps = [...this.unwritten];
      const next = [...apps.filter(isAwaited).slice(0, APPS_A_WRITE), ...apps.slice(0, APPS_A_WRITE)];
      await this.write([...new Set(next.map(([appId]) => appId))]).catch(logFailure('Writing the journal'));
    }
    this.isScheduled = false;
  }

  private async write(appIds: number[]): Promise<void> {
    const lists = appIds.flatMap((app) =>
      Object.entries<unknown[]>({ ...this.unwritten.get(app) })
        .filter(([, entries]) => entries.length > 0)
        .map(([list, entries]) => ({ app, list, entries: entries.slice(-ENTRIES_A_LIST).reverse() })),
    );
    for (const appId of appIds) this.unwritten.delete(appId);
    await this.sql`
      insert into journals (app_id, list, entries)
      select app, list, entries
      from jsonb_to_recordset(${JSON.stringify(lists, storable)}::jsonb) as new (app int, list text, entries jsonb)
      where exists (select from apps where id = app for key share)
      order by app, list
      on conflict (app_id, list) do update
      set entries = jsonb_path_query_array(excluded.entries || journals.entries, ${`$[0 to ${ENTRIES_A_LIST - 1}]`}::text::jsonpath)`;
  }
}

/** A message may quote the very text that was refused because Postgres cannot hold it. */
function storable(_: string, value: unknown): unknown {
  return typeof value === 'string' ? value.slice(0, 500).toWellFormed().replaceAll('\0', '\uFFFD') : value;
}
