import type { Query } from '@/db/connect';
import { logFailure } from '@/server/platform/periodic-task';

const ENTRIES_A_LIST = 50;
const WRITE_AFTER_MS = 400;

export interface Problem {
  /** Unix milliseconds, by the server's clock. */
  at: number;
  /** A rejection's code, or that of a request refused whole. */
  code: string;
  message: string;
  count: number;
}

export interface Lists {
  /** Event ids. Debug devices have a list of their own, so that a busy app cannot push theirs out. */
  real: string[];
  debug: string[];
  problems: Problem[];
}

/** Notes what ingest has just seen. It is written a moment later and may be lost, since it only helps debugging. */
export class Journal {
  private readonly unwritten = new Map<number, Lists>();

  constructor(private readonly sql: Query) {}

  noteEvents(appId: number, debug: boolean, events: { id: string }[]): void {
    const ids = this.listsOf(appId)[debug ? 'debug' : 'real'];
    for (const { id } of events) ids.push(id);
    if (ids.length > 10 * ENTRIES_A_LIST) ids.splice(0, ids.length - ENTRIES_A_LIST);
  }

  noteProblem(appId: number, { code, message }: Pick<Problem, 'code' | 'message'>): void {
    const { problems } = this.listsOf(appId);
    const same = problems.find((problem) => problem.message === message);
    if (same) same.count++;
    else if (problems.length < ENTRIES_A_LIST) problems.push({ at: Date.now(), code, message, count: 1 });
  }

  private listsOf(appId: number): Lists {
    let lists = this.unwritten.get(appId);
    if (!lists) {
      this.unwritten.set(appId, (lists = { real: [], debug: [], problems: [] }));
      setTimeout(
        () => void this.write(appId).catch(logFailure('Writing the journal')),
        WRITE_AFTER_MS,
      ).unref();
    }
    return lists;
  }

  private async write(appId: number): Promise<void> {
    const lists = Object.entries<unknown[]>({ ...this.unwritten.get(appId) })
      .filter(([, entries]) => entries.length > 0)
      .map(([list, entries]) => ({ list, entries: entries.slice(-ENTRIES_A_LIST).reverse() }));
    this.unwritten.delete(appId);
    await this.sql`
      insert into journals (app_id, list, entries)
      select ${appId}, list, entries from jsonb_to_recordset(${JSON.stringify(lists, storable)}::jsonb) as new (list text, entries jsonb)
      where exists (select from apps where id = ${appId})
      on conflict (app_id, list) do update
      set entries = jsonb_path_query_array(excluded.entries || journals.entries, ${`$[0 to ${ENTRIES_A_LIST - 1}]`}::text::jsonpath)`;
  }
}

/** A message may quote the very text that was refused because Postgres cannot hold it. */
function storable(_: string, value: unknown): unknown {
  return typeof value === 'string' ? value.slice(0, 500).toWellFormed().replaceAll('\0', '\uFFFD') : value;
}
