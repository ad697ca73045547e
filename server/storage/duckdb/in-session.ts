import { isDatabaseAway, type Query } from '@/db/connect';
import { log } from '@/server/platform/log';
import { Refusal } from '@/server/platform/refusal';
import { FileLost } from './cache-folder';
import { PartGone } from './part-cache';
import { type Resources, Session } from './session';

const UNWRITABLE =
  /ENOSPC|EDQUOT|EROFS|EACCES|ENOTDIR|EEXIST|EFBIG|No space left|File too large|quota exceeded|Read-only file system/;
/** What DuckDB and Node say of a file that is missing or is no Parquet. */
const UNREADABLE =
  /ENOENT|IO Error|Permission Error|Parquet|magic bytes|TProtocolException|ZSTD|INTERNAL Error|FATAL Error/i;

/** The work may succeed if it is run again. */
class CacheFailed extends Refusal {
  constructor() {
    super('unavailable', "This server could not copy the app's data. Try again shortly.", { retryAfter: 5 });
  }
}

/** Says whether the error was the fault of the cache at `path`, after doing what can be done about it. */
function mendCache({ cache, folder }: Resources, path: string, error: unknown): boolean {
  // Postgres has the same words for its own disk.
  if (error instanceof Refusal || isDatabaseAway(error)) return false;
  const isUnwritable = UNWRITABLE.test(String(error));
  if (!isUnwritable && !UNREADABLE.test(String(error)) && !(error instanceof FileLost)) return false;
  log.warn({ detail: String(error) }, `The cache in ${path} failed, and is filled anew.`);
  if (isUnwritable && path === folder.path) {
    for (const cached of cache.list()) cache.drop(cached);
    folder.moveOn();
  }
  return true;
}

/** Runs `work`. It throws `CacheFailed` if a part was replaced meanwhile or the cache failed. */
export async function inSession<T>(
  resources: Resources,
  sql: Query,
  deadline: () => number,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const [session, path] = [new Session(resources, sql, deadline), resources.folder.path];
  let isSuspect = false;
  try {
    return await work(session);
  } catch (error) {
    isSuspect = mendCache(resources, path, error);
    throw isSuspect || error instanceof PartGone ? new CacheFailed() : error;
  } finally {
    await session.close({ isSuspect });
  }
}

/** Starts over a few times after `CacheFailed`, so a failed attempt must have changed nothing. */
export async function retrying<T>(attempt: () => Promise<T>, tries = 6): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof CacheFailed && tries > 1) return retrying(attempt, tries - 1);
    throw error;
  }
}
